import type { ConnectedModel } from '../../contract/connected-model.js';
import type { Operand } from '../../filter/condition.js';
import {
  type AggregateNames,
  type AggregateCall,
  type MeasureSelection,
  valueCall,
} from '../../reading/measure-selection.js';
import { fieldsAmong } from '../../filter/operands.js';
import type { ColumnMeasure } from '../../contract/read-dialect.js';
import { everyDeviceHas, treeStorage } from '../rows/device-selection.js';
import { seriesName } from '../rows/filter.js';

export const TREE_AGGREGATES: AggregateNames = {
  column: seriesName,
  valueAt: (end, operand) => `${end}_value(${seriesName(operand)})`,
  timeOf: (end, column) => `${end === 'first' ? 'min_time' : 'max_time'}(${column})`,
};

/** Whether a statement would meet quirk:series-named-device. */
export function namesDevice(operands: readonly Operand[]): boolean {
  return operands.some(({ role, name }) => role === 'field' && name === 'Device');
}

export function serverHas(model: ConnectedModel, measure: ColumnMeasure): boolean {
  const { kind, operand } = measure;
  if (operand.role === 'time') return kind === 'min' || kind === 'max';
  // A plain series may be missing from a device (quirk:tree-missing-series).
  if (
    'companion' in measure &&
    measure.companion.role === 'field' &&
    !everyDeviceHas(model, measure.companion)
  )
    return false;
  return operand.type !== 'TEXT' || kind === 'count' || kind === 'first' || kind === 'last';
}

/** Plain series can differ in type from device to device, which shows only in a call that gives back their values. */
export function selectTypes(
  model: ConnectedModel,
  selection: MeasureSelection,
  used: readonly Operand[],
): void {
  if (treeStorage(model).template !== null) return;
  for (const field of fieldsAmong(used)) {
    const isShown = selection.calls.some((call) => call.field?.index === field.index);
    if (!isShown) selection.select(valueCall(field, TREE_AGGREGATES.valueAt('last', field)));
  }
}

export function countCall(expression: string): AggregateCall {
  return { sql: `count(${expression})`, type: 'INT64', counts: true };
}

export function timeCall(end: 'first' | 'last', expression: string): AggregateCall {
  return { sql: TREE_AGGREGATES.timeOf(end, expression), type: 'INT64' };
}
