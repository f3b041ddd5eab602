// A summary with too many windows to hold at once is computed for some groups at a time, or for part of the range.
import type { BoundModel } from '../../dialect/bound-model.js';
import { type Condition, junction, keysCondition, relax } from '../../dialect/filter/condition.js';
import type { CompiledQuery } from '../../dialect/contract/read-dialect.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { CallOptions } from '../../session/executor.js';
import { type ClockWindows, countUpTo, sliceWindows } from './clock-windows.js';
import { aggregateGroups, type AggregationRequest } from './aggregate-groups.js';
import { Group, Groups } from '../aggregate/groups.js';
import { rangeCondition } from '../time/time-range.js';

/** About 30 MB. A bucket takes as much as two accumulators, besides its own. */
const MAX_ACCUMULATORS = 300_000;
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

/** The keys of each group that can have rows, in order. */
async function groupKeys(
  model: BoundModel,
  request: WindowedRequest,
  options: CallOptions,
): Promise<KeyValues[]> {
  const groups = new Groups(request.groupBy, []);
  const filter = relax(request.filter, ({ operand }) => operand.role === 'key');
  for (const device of await model.dialect.reads.devices(model, filter, options)) groups.of(device);
  return groups.inKeyOrder().map(({ keys }) => keys);
}

/** For a request whose filter leaves one group, which has these keys. */
async function* byTime(
  model: BoundModel,
  request: WindowedRequest,
  keys: KeyValues,
  maxBuckets: number,
  options: CallOptions,
): AsyncGenerator<GroupPart> {
  const { starts, firstBucket, endBucket } = request.windows;
  for (let from = 0, to; from < starts.length; from = to) {
    to = Math.max(from + 1, countUpTo(endBucket, firstBucket[from]! + maxBuckets));
    const windows = sliceWindows(request.windows, from, to);
    const range = rangeCondition({ from: windows.borders[0], to: windows.borders.at(-1) });
    const [group = new Group(keys, request.measures)] = await aggregateGroups(model, {
      ...narrowed(request, range),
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
  const all = await groupKeys(model, request, options);
  const mostGroups = MAX_KEY_TESTS / request.groupBy.length;
  for (let at = 0, count = 1; at < all.length;) {
    const some = all.slice(at, at + count);
    const part = narrowed(
      request,
      junction(
        'or',
        some.map((keys) => keysCondition(request.groupBy, keys)),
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
  const maxBuckets = Math.ceil(MAX_ACCUMULATORS / (request.measures.length + 2));
  return {
    statements: whole.statements,
    async *batches(options) {
      const groups = await whole.groupsWithin(maxBuckets, options);
      if (groups) yield* wholeParts(groups, request);
      else if (request.groupBy.length > 0) yield* byGroups(model, request, maxBuckets, options);
      else yield* byTime(model, request, [], maxBuckets, options);
    },
  };
}
