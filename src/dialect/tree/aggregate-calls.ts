import type { BoundModel } from '../bound-model.js';
import type { Operand } from '../condition.js';
import type { AggregateNames, Call } from '../measure-selection.js';
import type { ColumnMeasure } from '../read-dialect.js';
import { treeStorage } from './device-selection.js';
import { seriesName } from './filter.js';

export const TREE_AGGREGATES: AggregateNames = {
  column: seriesName,
  valueAt: (end, operand) => `${end}_value(${seriesName(operand)})`,
  timeOf: (end, column) => `${end === 'first' ? 'min_time' : 'max_time'}(${column})`,
};

/** The server can take a series called Device for the result's own column. */
export function namesDevice(operands: readonly Operand[]): boolean {
  return operands.some(({ role, name }) => role === 'field' && name === 'Device');
}

export function serverHas(model: BoundModel, measure: ColumnMeasure): boolean {
  const { kind, operand } = measure;
  if (operand.role === 'time') return kind === 'min' || kind === 'max';
  // A plain series may be missing from a device, and the server then leaves out the call that names it.
  if ('companion' in measure && measure.companion.role === 'field' && treeStorage(model).template === null)
    return false;
  return operand.type !== 'TEXT' || kind === 'count' || kind === 'first' || kind === 'last';
}

export function countCall(expression: string): Call {
  return { sql: `count(${expression})`, type: 'INT64', counts: true };
}

export function timeCall(end: 'first' | 'last', expression: string): Call {
  return { sql: TREE_AGGREGATES.timeOf(end, expression), type: 'INT64' };
}
