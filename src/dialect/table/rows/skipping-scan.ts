import type { ConnectedModel } from '../../contract/connected-model.js';
import type { Scan, ScanRequest } from '../../contract/read-dialect.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Operand, relax } from '../../filter/condition.js';
import { fieldsAmong, TIME } from '../../filter/operands.js';
import { areSound, floatBounds, skippingSql } from '../../reading/page-skipping.js';
import { askStatistics, isBrief } from '../../reading/statistics.js';
import { columnName, tableFilter, tableName } from './filter.js';
import { checkedScan } from './lone-field.js';
import { scanTable } from './scan.js';

/** `checkedScan`, or one that skips pages if the statistics of the floats that it compares are sound. */
export function skippingScan(model: ConnectedModel, request: ScanRequest): Scan {
  const scan = checkedScan(model, request);
  const bounds = floatBounds(request.filter);
  if (scan.replacement || bounds.length === 0 || isBrief(model, request.filter)) return scan;
  return {
    ...scan,
    async replacement(options) {
      const column = (operand: Operand): string => columnName(model, operand);
      const sums = fieldsAmong(bounds.map(({ operand }) => operand)).map((field) => `sum(${column(field)})`);
      const { clauses } = tableFilter(
        model,
        relax(request.filter, ({ operand }) => operand.role === 'key' || operand.role === 'time'),
      );
      const sql = `SELECT min(${column(TIME)}), ${sums.join(', ')} FROM ${tableName(model)}${whereSql(clauses)}`;
      const [start, ...totals] = await askStatistics(model, sql, options);
      if (typeof start !== 'bigint' || !areSound(totals)) return undefined;
      return scanTable(model, request, skippingSql(bounds, start, column, column(TIME)));
    },
  };
}
