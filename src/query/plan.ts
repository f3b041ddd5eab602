import { QueryError } from '../core/errors.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { type Condition, junction, type Operand } from '../dialect/filter/condition.js';
import { TIME } from '../dialect/filter/operands.js';
import type { OrderTerm } from '../dialect/contract/read-dialect.js';
import type { TimeUnit } from '../model/declare/definition.js';
import type { NamedAggregate } from './aggregate/aggregates.js';
import type { FillSpec } from './aggregate/fill.js';
import { instantReader, nullingReader, Properties, type Property, type Reader } from './input/properties.js';
import { commonRange, type GivenRange, rangeCondition, type TickRange } from './time/time-range.js';
import type { WindowSpec } from './aggregate/window-spec.js';

export interface DownsampleSpec {
  readonly property: Property;
  /** What decides the lowest and highest point. */
  readonly size: Operand;
  readonly buckets: number;
  readonly unit: TimeUnit;
}

export interface SummaryPlan {
  readonly groupBy: readonly Property[];
  readonly window?: WindowSpec;
  readonly aggregates: readonly NamedAggregate[];
  readonly downsample?: DownsampleSpec;
  readonly fill?: FillSpec;
  /** How far before the range `fill` looks for a previous value, in ticks. */
  readonly lookBack?: bigint;
  readonly having: Condition;
}

/** A checked query. With a summary, `order`, `offset` and `limit` apply to the summary's rows. */
export interface Plan {
  readonly filter: Condition;
  readonly ranges: readonly GivenRange[];
  readonly select?: readonly Property[];
  readonly summary?: SummaryPlan;
  readonly order: readonly OrderTerm[];
  readonly offset: number;
  readonly limit: number;
}

export const EVERY_ROW: Plan = Object.freeze({
  filter: true,
  ranges: [],
  order: [],
  offset: 0,
  limit: Infinity,
});

export const ONE_GROUP: SummaryPlan = Object.freeze({ groupBy: [], aggregates: [], having: true });

/** The `endTime` of a row window. */
const END_TIME: Operand = { ...TIME, index: 1 };

/** These would be mistaken for an operator in `having`, or would change a row's prototype. */
const RESERVED_NAMES = ['AND', 'OR', 'NOT', '__proto__'];

/** The plan's range in ticks, and its whole filter with the range in it. */
export function rangeAndFilter(model: BoundModel, plan: Plan): { range: TickRange; filter: Condition } {
  const window = plan.summary?.window;
  const zone = window?.kind === 'clock' ? window.zone : model.zone;
  const range = commonRange(plan.ranges, model.precision, zone, `${model.definition.name}, range`);
  return { range, filter: junction('and', [rangeCondition(range), plan.filter]) };
}

/** The columns of a summary's rows: the group's keys, the window's times, the aggregates. */
export function summaryProperties(model: BoundModel, summary: SummaryPlan): Properties {
  const { groupBy, window, aggregates, downsample } = summary;
  const owner = `The summary of ${model.definition.name}`;
  const column = (property: string, reader: Reader, operand: Operand): Property => ({
    ...reader,
    property,
    operand,
    label: `${owner}, ${property}`,
  });
  const time = (name: string, operand: Operand, unit: TimeUnit): Property =>
    column(name, instantReader(model.precision, unit, `${owner}, ${name}`), operand);

  const all = groupBy.map((property): Property => ({ ...property, ...nullingReader(property) }));
  if (downsample) all.push(time('time', TIME, downsample.unit), downsample.property);
  if (window) all.push(time('time', TIME, window.unit));
  if (window && window.kind !== 'clock') all.push(time('endTime', END_TIME, window.unit));
  aggregates.forEach(({ name, spec: { reader } }, index) => {
    all.push(column(name, reader, { role: 'aggregate', index, name, type: reader.type }));
  });

  const taken = new Set(RESERVED_NAMES);
  for (const { property } of all) {
    if (taken.has(property))
      throw new QueryError(`${owner}: the name '${property}' is taken. Choose another.`);
    taken.add(property);
  }
  return new Properties(owner, all);
}
