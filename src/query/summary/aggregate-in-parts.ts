// A summary with too many windows to hold at once is computed for some groups at a time, or for part of the range.
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Condition, junction, keyCell, keysCondition, relax } from '../../dialect/filter/condition.js';
import type { CompiledQuery } from '../../dialect/contract/read-dialect.js';

import { keyOperands, TIME } from '../../dialect/filter/operands.js';
import { bucketBytes, isSeries } from '../aggregate/accumulators.js';
import type { SeriesMeasure } from '../series/series-measure.js';
import type { CallOptions } from '../../session/executor.js';
import { type ClockWindows, countUpTo, sliceWindows } from './clock-windows.js';
import { aggregateGroups, type AggregationRequest } from './aggregate-groups.js';
import { areKeys, type Group, Groups } from '../aggregate/groups.js';
import { earlier, later, rangeCondition } from '../time/time-range.js';

const MAX_PART_BYTES = 30_000_000;
/** Keeps the filter that names some groups small enough for the server to apply it. */
const MAX_KEY_TESTS = 128;

export type WindowedRequest = AggregationRequest & { readonly windows: ClockWindows };

/** A group's buckets for some of the windows. Its parts follow each other in time order. */
export interface GroupPart {
  readonly group: Group;
  readonly windows: ClockWindows;
  readonly isLast: boolean;
}

function narrowed(request: WindowedRequest, condition: Condition): WindowedRequest {
  return { ...request, filter: junction('and', [request.filter, condition]) };
}

function wholeParts(groups: readonly Group[], { windows }: WindowedRequest): GroupPart[] {
  return groups.map((group) => ({ group, windows, isLast: true }));
}

/** An empty group for each that can have rows, in order. */
async function possibleGroups(
  model: BoundModel,
  request: WindowedRequest,
  options: CallOptions,
): Promise<Group[]> {
  const groups = new Groups(request.groupBy, []);
  const filter = relax(request.filter, ({ operand }) => operand.role === 'key');
  for (const device of await model.dialect.reads.devices(model, filter, options))
    groups.of(request.groupBy.map(({ index }) => keyCell(device, index)));
  return groups.sorted();
}

/** The filter for `[from, to)`, widened to each device's nearest samples outside it, where steps into it start or end. */
async function stepFilter(
  model: BoundModel,
  { filter, measures }: WindowedRequest,
  from: bigint,
  to: bigint,
  options: CallOptions,
): Promise<Condition> {
  const nearest = async (
    kind: 'min' | 'max',
    side: Condition,
    { source }: SeriesMeasure,
  ): Promise<bigint[]> => {
    const hasSample: Condition = !source.operand || { op: 'null', operand: source.operand, negated: true };
    const devices = await aggregateGroups(model, {
      filter: junction('and', [filter, side, hasSample]),
      groupBy: keyOperands(model.definition),
      windows: undefined,
      measures: [{ kind, operand: TIME }],
    }).groups(options);
    return devices.flatMap((device) => (device.bucket(0)[0]!.value as bigint | null) ?? []);
  };
  let [first, last] = [from, to - 1n];
  for (const measure of measures.filter(isSeries).filter(({ steps }) => steps)) {
    first = (await nearest('max', rangeCondition({ from: undefined, to: from }), measure)).reduce(
      earlier,
      first,
    );
    last = (await nearest('min', rangeCondition({ from: to, to: undefined }), measure)).reduce(later, last);
  }
  return junction('and', [filter, rangeCondition({ from: first, to: last + 1n })]);
}

/** For a request whose filter leaves one group, which is given without buckets. */
async function* byTime(
  model: BoundModel,
  request: WindowedRequest,
  empty: Group,
  maxBuckets: number,
  options: CallOptions,
): AsyncGenerator<GroupPart> {
  const { starts, firstBucket, endBucket } = request.windows;
  for (let from = 0, to; from < starts.length; from = to) {
    to = Math.max(from + 1, countUpTo(endBucket, firstBucket[from]! + maxBuckets));
    const windows = sliceWindows(request.windows, from, to);
    const [start, end] = [windows.borders[0]!, windows.borders.at(-1)!];
    const [group = empty] = await aggregateGroups(model, {
      ...narrowed(request, rangeCondition({ from: start, to: end })),
      stepFilter: await stepFilter(model, request, start, end, options),
      windows,
    }).groups(options);
    yield { group, windows, isLast: to === starts.length };
  }
}

/** Reads several groups at a time: as many as fill half of `maxBuckets`, estimated from the previous read. */
async function* byGroups(
  model: BoundModel,
  request: WindowedRequest,
  maxBuckets: number,
  options: CallOptions,
): AsyncGenerator<GroupPart> {
  const all = await possibleGroups(model, request, options);
  const mostGroups = MAX_KEY_TESTS / request.groupBy.length;
  for (let at = 0, count = 1; at < all.length;) {
    const some = all.slice(at, at + count);
    const part = narrowed(
      request,
      junction(
        'or',
        some.map(({ keys }) => keysCondition(request.groupBy, keys)),
      ),
    );
    const groups = await aggregateGroups(model, part).groupsWithin(maxBuckets, options);
    if (!groups && count > 1) {
      count = 1;
      continue;
    }
    const buckets = groups?.reduce((sum, group) => sum + group.buckets.size, 1) ?? maxBuckets;
    yield* groups ? wholeParts(groups, request) : byTime(model, part, some[0]!, maxBuckets, options);
    at += count;
    count = Math.max(1, Math.floor(Math.min((count * maxBuckets) / 2 / buckets, count * 4, mostGroups)));
  }
}

/** `aggregateGroups` in bounded memory. The groups come in the order of their keys. */
export function aggregateInParts(model: BoundModel, request: WindowedRequest): CompiledQuery<GroupPart> {
  const whole = aggregateGroups(model, request);
  // Only groups of keys can be listed beforehand and read apart.
  const maxBuckets = areKeys(request.groupBy)
    ? Math.ceil(MAX_PART_BYTES / bucketBytes(request.measures))
    : Infinity;
  return {
    statements: whole.statements,
    async *batches(options) {
      const groups = await whole.groupsWithin(maxBuckets, options);
      if (groups) yield* wholeParts(groups, request);
      else if (request.groupBy.length > 0) yield* byGroups(model, request, maxBuckets, options);
      else yield* byTime(model, request, new Groups([], []).of([]), maxBuckets, options);
    },
  };
}
