import { timeClauses, whereSql } from '../condition-sql.js';
import type { ReadDialect } from '../read-dialect.js';
import { DeviceSelection } from './device-selection.js';
import { rollUpTree } from './roll-up.js';
import { scanTree } from './scan.js';
import { summarizeTree } from './summary.js';

export const treeReads: ReadDialect = {
  scan: scanTree,
  summarize: summarizeTree,
  rollUp: rollUpTree,
  devices: (model, filter, options) => new DeviceSelection(model, filter).list(options),

  async delete(model, { devices, from, to }, options) {
    for (const paths of await new DeviceSelection(model, devices).pathLists(options)) {
      // Every series, so that the former series of a renamed field cannot bring the points back.
      const series = paths.map((path) => `${path}.*`).join(', ');
      const sql = `DELETE FROM ${series}${whereSql(timeClauses(from, to))}`;
      await model.executor.executeNonQueryStatement(sql, options);
    }
  },
};
