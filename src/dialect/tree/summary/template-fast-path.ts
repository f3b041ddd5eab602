// The server has a fast path for aggregates over an aligned template. Where it is faulty, we force the general
// plan.
import { ServerError } from '../../../core/errors.js';
import { serverSays } from '../../../core/server/server-text.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { type Condition, testsOnly } from '../../filter/condition.js';
import type { Measure } from '../../contract/read-dialect.js';
import { orIfRefused } from '../../reading/result-blocks.js';
import { treeStorage } from '../rows/device-selection.js';

/** Forces the general plan, by sorting the result by one of its counts. */
export function generalPlanSql(count: string): string {
  return ` ORDER BY DEVICE, ${count}`;
}

/** Whether the fast path could meet quirk:template-aggregates or quirk:template-regions. */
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

/** Retries with the general plan after quirk:template-split-device, which only the failure reveals. */
export function orWithGeneralPlan<B>(
  read: (order: string) => AsyncIterable<B>,
  generalPlan: string,
): AsyncIterable<B> {
  return orIfRefused(read(''), isSplitDevice, () => read(generalPlan));
}
