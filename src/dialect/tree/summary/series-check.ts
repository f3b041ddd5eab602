import { serverSays } from '../../../core/server/server-text.js';
import type { CallOptions } from '../../../session/executor.js';
import type { Column } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Condition, type Operand, relax } from '../../filter/condition.js';
import { fieldsAmong, isFloat } from '../../filter/operands.js';
import { readBlocks } from '../../reading/result-blocks.js';
import type { DeviceSelection } from '../rows/device-selection.js';
import { seriesName, treeFilter } from '../rows/filter.js';
import { spareSeries } from '../rows/spare-series.js';
import { generalPlanSql, orWithGeneralPlan } from './template-fast-path.js';

/** A query that runs first, to detect data for which the server gives wrong aggregates without an error. */
export interface SeriesCheck {
  statement(paths: readonly string[]): string;
  passes(devices: DeviceSelection, options: CallOptions): Promise<boolean>;
}

/**
 * Checks that every device has the `named` series (quirk:tree-missing-series), and that the `compared` ones hold
 * only finite numbers (quirk:nan-extremes). Both come from the files' statistics.
 */
export function seriesCheck(
  model: ConnectedModel,
  filter: Condition,
  named: readonly Operand[],
  compared: readonly Operand[] = [],
): SeriesCheck {
  const counts = fieldsAmong([
    ...named,
    ...spareSeries(model, filter, [...named, ...compared.filter(isFloat)]),
  ]).map((field) => `count(${seriesName(field)})`);
  const sums = fieldsAmong(compared.filter(isFloat)).map((field) => `sum(${seriesName(field)})`);
  const { clauses } = treeFilter(
    model,
    relax(filter, ({ operand }) => operand.role === 'time'),
  );
  const statement = (paths: readonly string[], order = ''): string =>
    `SELECT ${[...counts, ...sums].join(', ')} FROM ${paths.join(', ')}${whereSql(clauses)}${order} ALIGN BY DEVICE`;
  const isSound = ([, ...columns]: readonly Column[]): boolean =>
    columns.length === counts.length + sums.length &&
    columns.every(({ values, nulls }, at) =>
      at < counts.length ? !nulls?.includes(1) : (values as Float64Array).every(Number.isFinite),
    );

  return {
    statement,
    async passes(devices, options) {
      const results = devices.readInParts(options, (paths) =>
        orWithGeneralPlan(
          (order) =>
            readBlocks(
              model.executor,
              statement(paths, order),
              options,
              () => (block) => isSound(block.columns),
            ),
          generalPlanSql(counts[0]!),
        ),
      );
      try {
        for await (const sound of results) if (!sound) return false;
        return true;
      } catch (error) {
        if (serverSays(error, 'noSeriesInTemplate')) return false;
        throw error;
      }
    },
  };
}
