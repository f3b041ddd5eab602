import { durationInNanos } from '../../core/data/duration.js';
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import { QueryError } from '../../core/errors.js';
import { describeValue } from '../../core/input/describe-value.js';
import type { Operand } from '../../dialect/filter/condition.js';
import { coveringPattern, keyPatterns } from '../../dialect/filter/key-patterns.js';
import { checkQueryOptions } from '../input/arguments.js';
import { propertiesOf, type Property } from '../input/properties.js';
import { outputsOf, type PlannedQuery, rowProperties } from '../plan-reader.js';

/** A checked `asOf`. The left side is the query that it is called on, and the right side is the other. */
export interface JoinSpec {
  readonly right: PlannedQuery;
  readonly name: string;
  readonly leftOn: readonly Operand[];
  readonly rightOn: readonly Operand[];
  /** In ticks. */
  readonly within: bigint | undefined;
}

type Refuse = (problem: string) => never;

function isComparable({ jsType, time }: Property): boolean {
  return !time && (jsType === 'string' || jsType === 'number');
}

function parseOn(
  left: PlannedQuery,
  right: PlannedQuery,
  on: unknown,
  refuse: Refuse,
): Pick<JoinSpec, 'leftOn' | 'rightOn'> {
  if (!Array.isArray(on)) refuse(`on must be an array of property names, got ${describeValue(on)}`);
  const { model, plan } = right;
  const naming = plan.summary?.groupBy ?? propertiesOf(model).withRole('key');
  const names = [...new Set<unknown>(on)];
  const pairs = names.map((name) => {
    const [a, b] = [rowProperties(left).named(name, 'asOf'), rowProperties(right).named(name, 'asOf')];
    if (!naming.some(({ property }) => property === name))
      refuse(`on takes the other query's ${plan.summary ? 'groups' : 'keys'}, and ${b.label} is not one`);
    if (!isComparable(a) || !isComparable(b) || a.jsType !== b.jsType)
      refuse(`${a.label} and ${b.label} must both be strings or both be numbers, without a transform`);
    return [a.operand, b.operand] as const;
  });
  const keyCount = model.definition.keys.length;
  const { patterns } = keyPatterns(plan.filter, keyCount);
  const pinned = coveringPattern(patterns, keyCount);
  const loose = naming.filter(
    ({ property, operand }) =>
      !names.includes(property) && (operand.role !== 'key' || pinned[operand.index] === undefined),
  );
  // Without a pattern, the filter rules out every device.
  if (loose.length > 0 && patterns.length > 0) {
    refuse(
      `on does not name one ${plan.summary ? 'group' : 'device'} of ${model.definition.name}. ` +
        `Add ${loose.map(({ property }) => `'${property}'`).join(', ')} to on, or fix keys in the other query's where`,
    );
  }
  return { leftOn: pairs.map(([a]) => a), rightOn: pairs.map(([, b]) => b) };
}

/** Checks the options of `asOf`. `earlier` are the joins that the left side has already. */
export function parseJoin(
  left: PlannedQuery,
  right: PlannedQuery,
  options: unknown,
  earlier: readonly JoinSpec[],
  where: string,
): JoinSpec {
  const refuse: Refuse = (problem) => {
    throw new QueryError(`${where}: ${problem}.`);
  };
  const { as: name, on = [], within } = checkQueryOptions(options, ['as', 'on', 'within'], where);
  for (const { model, plan } of [left, right]) {
    if (plan.summary && !plan.summary.window && !plan.summary.downsample)
      refuse(`the summary of ${model.definition.name} has no time. Add a window`);
  }
  const { precision } = left.model;
  if (right.model.precision !== precision)
    refuse('the two queries are on servers with different time precisions');

  if (typeof name !== 'string' || name === '')
    refuse(`as must name the new property, got ${describeValue(name)}`);
  const taken = [...outputsOf(left).map(({ property }) => property), ...earlier.map((join) => join.name)];
  const inherited =
    left.plan.select || left.plan.summary ? Object.prototype : (left.model.target.prototype as object);
  if (taken.includes(name) || name in inherited) refuse(`the name '${name}' is taken. Choose another`);

  const nanos = within === undefined ? undefined : durationInNanos(within);
  if (within !== undefined && nanos === undefined)
    refuse("within must be milliseconds, 0 or more, or text such as '15m'");
  const ticks = nanos === undefined ? undefined : nanos / NANOS_PER_TICK[precision];
  return { right, name, ...parseOn(left, right, on, refuse), within: ticks };
}
