import { type Duration, durationInNanos } from '../../core/data/duration.js';
import { QueryError } from '../../core/errors.js';
import { isRecord } from '../../core/input/options.js';
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { CuttingRule } from '../../dialect/contract/read-dialect.js';
import type { TimeUnit } from '../../model/declare/definition.js';
import { checkCount, checkQueryOptions } from '../input/arguments.js';
import { parsePredicate } from '../filter/parse-where.js';
import { propertiesOf, type PropertyName } from '../input/properties.js';
import type { Where } from '../filter/where.js';
import { zoneNamed } from '../time/zone.js';
import { numericOperand } from '../input/transformed.js';

/** Options of every window. */
export interface WindowUnitOption<U extends TimeUnit | undefined = TimeUnit> {
  /** How a window's times are held, as in `@Time`. @default as the model's property `time`, or else a `Date` */
  readonly unit?: U;
}

/** Options of windows on the clock. */
export interface WindowOptions<U extends TimeUnit | undefined = TimeUnit> extends WindowUnitOption<U> {
  /** From one start to the next. A step below the size makes windows overlap. @default the size */
  readonly step?: Duration;
  /** The time zone of days, weeks, months and years. @default the client's zone, or else UTC */
  readonly zone?: string;
  /** With `'clock'`, windows start on whole multiples of the step in the zone, weeks on Monday. @default they start at `from` */
  readonly align?: 'clock';
}

/** Windows whose borders depend on one device's rows. */
export type RowWindow<T> =
  | {
      /** A gap longer than this starts a new window. */
      readonly session: Duration;
    }
  | {
      /** A value more than `delta` from the window's first value starts a new window. Nulls are skipped. */
      readonly variation: PropertyName<T>;
      /** The largest difference within a window. Only numbers may have one above 0. @default 0 */
      readonly delta?: number;
    }
  | {
      /** Each run of rows that pass is a window. Rows for which it is unknown are skipped. */
      readonly condition: Where<T>;
      /** Shorter runs are left out. @default 1 */
      readonly minRows?: number;
    }
  | {
      /** Rows in each window. */
      readonly count: number;
      /** Whether a last window with fewer rows is kept. @default false */
      readonly keepPartial?: boolean;
    };

/** A length of time. Days and months vary with the calendar. */
export interface WindowLength {
  readonly unit: 'ticks' | 'days' | 'months';
  readonly count: bigint;
}

export interface ClockSpec {
  readonly kind: 'clock';
  readonly size: WindowLength;
  readonly step: WindowLength;
  readonly zone: string | undefined;
  readonly isAligned?: boolean;
}

export type WindowSpec = (ClockSpec | CuttingRule) & { readonly unit: TimeUnit };

const CALENDAR = { d: ['days', 1n], w: ['days', 7n], mo: ['months', 1n], y: ['months', 12n] } as const;

export function ticksOf(model: BoundModel, duration: unknown, what: string): bigint {
  const nanos = durationInNanos(duration);
  if (!nanos) throw new QueryError(`${what} must be milliseconds above 0, or text such as '15m' or '1d'.`);
  const tick = NANOS_PER_TICK[model.precision];
  if (nanos % tick === 0n) return nanos / tick;
  throw new QueryError(`${what} is finer than the server's precision (${model.precision}).`);
}

function spanOf(model: BoundModel, duration: unknown, what: string): WindowLength {
  const match = typeof duration === 'string' ? /^([1-9]\d{0,3})(d|w|mo|y)$/.exec(duration) : null;
  if (!match) return { unit: 'ticks', count: ticksOf(model, duration, what) };
  const [unit, factor] = CALENDAR[match[2] as keyof typeof CALENDAR];
  return { unit, count: BigInt(match[1]!) * factor };
}

function clockSpec(
  model: BoundModel,
  given: unknown,
  options: Record<string, unknown>,
  where: string,
): ClockSpec {
  const size = spanOf(model, given, `${where}: the size`);
  const step = options.step === undefined ? size : spanOf(model, options.step, `${where}: step`);
  const { zone = model.zone, align } = options;
  if (align !== undefined && align !== 'clock')
    throw new QueryError(`${where}: align is 'clock', or left out.`);
  const isAligned = align === 'clock';
  if (zone !== undefined && typeof zone !== 'string')
    throw new QueryError(`${where}: zone must be a string.`);
  if (zone !== undefined) zoneNamed(zone);
  if (size.unit === 'months' && step.unit === 'ticks') {
    throw new QueryError(`${where}: windows of months or years step by days, weeks, months or years.`);
  }
  const followsCalendar =
    step.unit === 'months' || size.unit === 'months' || (step.unit === 'days' && (zone || isAligned));
  const fixed = (span: WindowLength): WindowLength =>
    span.unit === 'days' ? { unit: 'ticks', count: span.count * ticksOf(model, '1d', where) } : span;
  return followsCalendar
    ? { kind: 'clock', size, step, zone, isAligned }
    : { kind: 'clock', size: fixed(size), step: fixed(step), zone, isAligned };
}

function cuttingRule(model: BoundModel, given: Record<string, unknown>, where: string): CuttingRule {
  const properties = propertiesOf(model);
  if ('session' in given) {
    const { session } = checkQueryOptions(given, ['session'], where);
    return { kind: 'session', gap: ticksOf(model, session, `${where}: session`) };
  }
  if ('variation' in given) {
    const { variation, delta = 0 } = checkQueryOptions(given, ['variation', 'delta'], where);
    const property = properties.named(variation, 'window');
    if (typeof delta !== 'number' || !(delta >= 0))
      throw new QueryError(`${where}: delta must be 0 or more.`);
    return {
      kind: 'variation',
      operand: delta > 0 ? numericOperand(property, 'delta') : property.operand,
      delta,
    };
  }
  if ('condition' in given) {
    const { condition, minRows = 1 } = checkQueryOptions(given, ['condition', 'minRows'], where);
    const predicate = parsePredicate(model, properties, condition, 'window');
    return { kind: 'condition', ...predicate, minRows: checkCount(minRows, 1, `${where}: minRows`) };
  }
  if (!('count' in given))
    throw new QueryError(`${where}: give one of session, variation, condition and count.`);
  const { count, keepPartial } = checkQueryOptions(given, ['count', 'keepPartial'], where);
  if (keepPartial != null && typeof keepPartial !== 'boolean')
    throw new QueryError(`${where}: keepPartial must be true or false.`);
  const rows = checkCount(count, 1, `${where}: count`);
  return { kind: 'count', rows, minRows: keepPartial ? 1 : rows };
}

/** The unit of a summary's `time`. It must match `TimeOf`, which can only look at the property named `time`. */
export function windowUnit(model: BoundModel, unit: unknown, where: string): TimeUnit {
  if (unit === 'date' || unit === 'ms' || unit === 'us' || unit === 'ns') return unit;
  if (unit !== undefined) throw new QueryError(`${where}: unit is 'date', 'ms', 'us' or 'ns'.`);
  const timeProperty = propertiesOf(model).all.find(({ property }) => property === 'time');
  if (!timeProperty || timeProperty.time) return timeProperty?.time?.unit ?? 'date';
  throw new QueryError(
    `${where}: ${timeProperty.label} is not a time, so say how to hold one, as in { unit: 'date' }.`,
  );
}

export function parseWindow(model: BoundModel, given: unknown, options: unknown = {}): WindowSpec {
  const where = `${model.definition.name}, window`;
  const checked = checkQueryOptions(
    options,
    isRecord(given) ? ['unit'] : ['step', 'zone', 'align', 'unit'],
    where,
  );
  const spec = isRecord(given) ? cuttingRule(model, given, where) : clockSpec(model, given, checked, where);
  return { ...spec, unit: windowUnit(model, checked.unit, where) };
}
