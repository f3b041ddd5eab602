// The server plans aggregates over an aligned template by a short cut, which is fast for many devices but faulty.
import { ServerError } from '../../../core/errors.js';
import { serverSays } from '../../../core/server/server-text.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { type Condition, testsOnly } from '../../filter/condition.js';
import type { Measure } from '../../contract/read-dialect.js';
import { orIfRefused } from '../../reading/result-blocks.js';
import { treeStorage } from '../rows/device-selection.js';

/** Keeps a statement off the short cut, by sorting its result by one of its counts. */
export function generalPlanSql(count: string): string {
  return ` ORDER BY DEVICE, ${count}`;
}

/**
 * The short cut goes wrong with filters on fields, with `count_if`, and with variances, `min_by` and `max_by` once
 * the devices span regions.
 */
export function needsGeneralPlan(
  model: ConnectedModel,
  filter: Condition,
  measures: readonly Measure[],
): boolean {
  const { aligned, template } = treeStorage(model);
  const isAffected = ({ kind }: Measure): boolean => ['moments', 'minBy', 'maxBy', 'runs'].includes(kind);
  return aligned && template !== null && (!testsOnly(filter, 'key', 'time') || measures.some(isAffected));
}

function isSplitDevice(error: unknown): error is ServerError {
  return serverSays(error, 'splitDevice');
}

/** The short cut also fails when one device has rows in two regions, which only the failure reveals. */
export function orWithGeneralPlan<B>(
  read: (order: string) => AsyncIterable<B>,
  generalPlan: string,
): AsyncIterable<B> {
  return orIfRefused(read(''), isSplitDevice, () => read(generalPlan));
}
