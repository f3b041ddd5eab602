import { throwIfAborted } from '../core/async/abort.js';
import { QueryError } from '../core/errors.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { operandsOf, testsOnly } from '../dialect/filter/condition.js';
import { loadPatternEngine } from '../dialect/patterns/linear-matcher.js';
import type { CallOptions } from '../session/executor.js';
import { checkQueryOptions } from './input/arguments.js';
import { parseWhere } from './filter/parse-where.js';
import { propertiesOf } from './input/properties.js';
import { parseTime, type TimeInput } from './time/time-input.js';
import { commonRange, rangeCondition } from './time/time-range.js';
import type { Where } from './filter/where.js';
import { isTransformed } from './input/transformed.js';

/** What `delete` erases: the points in `[from, to)` of the devices that `where` names, or of `all` of them. */
export type DeleteOptions<T> = CallOptions & {
  /** The first time to erase. @default the earliest */
  readonly from?: TimeInput;
  /** The first time to keep. @default none is kept */
  readonly to?: TimeInput;
} & (
    | {
        /** A filter on keys and attributes. One that names nothing is refused. */
        readonly where: Where<T>;
        readonly all?: never;
      }
    | {
        /** Every device of the model. */
        readonly all: true;
        readonly where?: never;
      }
  );

/** Erases points. The devices and their schema stay. */
export async function deleteRows<T extends object>(
  model: BoundModel<T>,
  options: DeleteOptions<T>,
): Promise<void> {
  const { definition, precision, zone } = model;
  const call = `${definition.name}, delete`;
  const refuse = (problem: string): never => {
    throw new QueryError(`${call}: ${problem}. Nothing was erased.`);
  };
  const given = checkQueryOptions(options, ['where', 'all', 'from', 'to', 'signal'], call);
  const hasWhere = 'where' in given;
  if (given.all != null && typeof given.all !== 'boolean') refuse('all must be true, or left out');
  if (hasWhere && given.all) refuse('give where or all, not both');

  const devices = hasWhere ? parseWhere(model, propertiesOf(model), given.where, 'delete') : true;
  if (devices === true && given.all !== true)
    refuse('name devices with where, or erase from all with { all: true }');
  if (operandsOf(devices).some(isTransformed))
    refuse('where can test a property with a transform only for equality');
  if (!testsOnly(devices, 'key', 'attribute'))
    refuse('where takes keys and attributes only; use from and to for time');

  const [from, to] = (['from', 'to'] as const).map((end) => {
    if (!(end in given)) return undefined;
    if (given[end] === undefined) refuse(`${end} is undefined; leave it out to erase without that limit`);
    return parseTime(given[end], definition.time.unit, `${call}, ${end}`);
  });
  const range = commonRange([{ from, to }], precision, zone, call);
  const signal = (given.signal ?? undefined) as AbortSignal | undefined;
  await loadPatternEngine();
  throwIfAborted(signal);
  if (devices === false || rangeCondition(range) === false) return;
  await model.dialect.reads.delete(model, { devices, ...range }, { signal });
}
