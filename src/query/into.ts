import { QueryError, ServerError } from '../core/errors.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { loadPatternEngine } from '../dialect/patterns/linear-matcher.js';
import type { RollUpRequest } from '../dialect/contract/read-dialect.js';
import type { ModelClass } from '../model/declare/declaration.js';
import { readInstant } from '../model/record/property-value.js';
import type { CallOptions } from '../session/executor.js';
import { clockWindows } from './summary/clock-windows.js';
import { rangeAndFilter, type Plan } from './plan.js';
import { propertiesOf, type Property } from './input/properties.js';
import { closedRange } from './time/time-range.js';
import { parseTime } from './time/time-input.js';
import { operandsOf } from '../dialect/filter/condition.js';
import { areKeys } from './aggregate/groups.js';
import { isTransformed } from './input/transformed.js';

/** What a query needs of its client in order to store its result. */
export interface QueryContext {
  bind(target: ModelClass): BoundModel;
  insert(target: ModelClass, rows: AsyncIterable<object>, options?: CallOptions): Promise<{ rows: number }>;
}

interface StoredQuery {
  readonly model: BoundModel;
  readonly plan: Plan;
  readonly columns: readonly Property[];
  batches(): AsyncIterable<unknown[]>;
}

/** A column of the result, and the target's property that it goes to. */
interface ColumnMapping {
  readonly from: Property;
  readonly to: Property;
}

function isStored({ to }: ColumnMapping): boolean {
  return to.field !== undefined;
}

function columnMappings(columns: readonly Property[], target: BoundModel): ColumnMapping[] {
  const { name, time } = target.definition;
  const properties = propertiesOf(target);
  const mappings = columns.map((from) => {
    const isRowTime = from.operand.role === 'time' && from.operand.index === 0;
    return { from, to: properties.named(isRowTime ? time.property : from.property, 'into') };
  });
  const lacking = properties
    .withRole('key', 'time')
    .find((needed) => !mappings.some(({ to }) => to === needed));
  if (lacking) throw new QueryError(`${name}, into: the query gives no value for ${lacking.label}.`);
  if (!mappings.some(isStored)) throw new QueryError(`${name}, into: the query gives none of its fields.`);
  return mappings;
}

/** A server-side roll-up skips validation, so this is `undefined` unless every resulting row is sure to be valid. */
function rollUpRequest(
  query: StoredQuery,
  target: BoundModel,
  mappings: ColumnMapping[],
): RollUpRequest | undefined {
  const { model, plan } = query;
  const { window, groupBy = [], aggregates = [], fill, having } = plan.summary ?? {};
  if (window?.kind !== 'clock' || window.size.unit !== 'ticks' || window.step.unit !== 'ticks')
    return undefined;
  if (window.size.count !== window.step.count || window.isAligned || fill || having !== true)
    return undefined;
  if (plan.offset > 0 || plan.limit < Infinity || target.rules.checks.size > 0 || target.transforms.size > 0)
    return undefined;

  const { keys, fields } = target.definition;
  const sameKeys = keys.every(({ property, type }, at) => {
    const key = model.definition.keys[at];
    return key?.property === property && key.type === type;
  });
  if (!sameKeys || keys.length !== model.definition.keys.length || groupBy.length !== keys.length)
    return undefined;

  const items = aggregates.flatMap(({ name, spec: { call, reader } }) => {
    const { field, jsType } = mappings.find(({ from }) => from.property === name)!.to;
    return call && field && jsType === reader.jsType ? [{ ...call, target: field }] : [];
  });
  const used = [...operandsOf(plan.filter), ...items.map(({ operand }) => operand)];
  if (used.some(isTransformed) || !areKeys(groupBy.map(({ operand }) => operand))) return undefined;
  // Aggregates of one field are all null or all set. With several fields, a row could lack a required value.
  const together = items.every(({ operand }) => operand === items[0]!.operand);
  const complete = fields.every(
    (field) => field.presence !== 'required' || (together && items.some((item) => item.target === field)),
  );
  if (items.length < aggregates.length || !complete) return undefined;

  const where = `${model.definition.name}, window`;
  const { range, filter } = rangeAndFilter(model, plan);
  const closed = closedRange(range, where);
  const grid = closed && clockWindows(window, closed, model.precision, where).grids?.[0];
  return grid && filter !== false ? { filter, grid, items } : undefined;
}

async function storeOnServer(
  { model }: StoredQuery,
  target: BoundModel,
  request: RollUpRequest,
  options: CallOptions,
): Promise<number | undefined> {
  try {
    return await model.dialect.reads.rollUp(model, target, request, options);
  } catch (error) {
    // Fall back to an insert: it can create missing devices, and it overwrites any points already written.
    if (error instanceof ServerError) return undefined;
    throw error;
  }
}

function valueConverter({ from, to }: ColumnMapping): (value: unknown) => unknown {
  if (to.operand.role !== 'time' || !from.time || from.time.unit === to.time!.unit) return (value) => value;
  return (value) =>
    readInstant(parseTime(value, from.time!.unit, to.label).nanos, 'ns', to.time!.unit, to.label);
}

/** Stores a query's result in a model, and counts the values written. */
export async function storeInto(
  query: StoredQuery,
  targetClass: ModelClass,
  context: QueryContext,
  options: CallOptions,
): Promise<number> {
  const target = context.bind(targetClass);
  const mappings = columnMappings(query.columns, target);
  await loadPatternEngine();
  const request = rollUpRequest(query, target, mappings);
  const written = request && (await storeOnServer(query, target, request, options));
  if (written !== undefined) return written;

  const converters = mappings.map((mapping) => ({
    ...mapping,
    convert: valueConverter(mapping),
    stored: isStored(mapping),
  }));
  let points = 0;
  async function* rows(): AsyncGenerator<object> {
    for await (const batch of query.batches()) {
      for (const source of batch as Record<string, unknown>[]) {
        const row: Record<string, unknown> = {};
        const before = points;
        for (const { from, to, convert, stored } of converters) {
          const value = (row[to.property] = convert(source[from.property]));
          if (stored && value != null) points++;
        }
        if (points > before) yield row;
      }
    }
  }
  await context.insert(targetClass, rows(), options);
  return points;
}
