import { expected, type StoredValue } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { dataEntries } from '../../core/input/options.js';
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import { isThenable } from '../../core/input/value-kind.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { Operand } from '../../dialect/filter/condition.js';
import { TIME } from '../../dialect/filter/operands.js';
import type { Measure } from '../../dialect/contract/read-dialect.js';
import { compareValues } from '../../dialect/filter/value-order.js';
import type { Aggregator } from './aggregator.js';
import { checkCount, checkQueryArguments, checkQueryOptions } from '../input/arguments.js';
import { parsePredicate, parseWhere } from '../filter/parse-where.js';
import {
  instantReader,
  propertiesOf,
  type Property,
  type Reader,
  nullingReader,
  storedReader,
  WHOLE_NUMBER,
} from '../input/properties.js';
import type { Cell } from '../../wire/column.js';
import type { Accumulator, AnyMeasure } from './accumulators.js';
import { windowUnit } from './window-spec.js';
import { isTransformed, numericOperand, orderedOperand } from '../input/transformed.js';
import { seriesFactories } from '../series/series-factories.js';
import type { SeriesAggregate } from '../series/series-measure.js';

/** How one aggregate is computed. */
export class AggregateSpec {
  constructor(
    readonly reader: Reader,
    readonly measures: readonly AnyMeasure[],
    /** Takes one accumulator for each of `measures`. */
    readonly finish: (...accumulators: Accumulator[]) => Cell,
    /** Set when the aggregate is one function of one property. */
    readonly call?: { readonly aggregate: string; readonly operand: Operand },
  ) {}
}

export interface NamedAggregate {
  readonly name: string;
  readonly spec: AggregateSpec;
}

const DOUBLE = storedReader('DOUBLE');

const counted = ({ count }: Accumulator): Cell => BigInt(count);

function seriesSpec({ measure, result }: SeriesAggregate<unknown>): AggregateSpec {
  return new AggregateSpec(DOUBLE, [measure], ({ series }) => (series ? result(series) : null));
}

function mostFrequent({ frequencies }: Accumulator): Cell {
  let best: { value: StoredValue; count: number } | undefined;
  for (const entry of frequencies?.values() ?? []) {
    if (!best || (entry.count - best.count || compareValues(best.value, entry.value)) > 0) best = entry;
  }
  return best?.value ?? null;
}

type AggregateFactories = Record<keyof Aggregator<object>, (...given: unknown[]) => AggregateSpec>;

export function aggregateFactories(model: BoundModel): AggregateFactories {
  const properties = propertiesOf(model);
  const owner = model.definition.name;
  const ordered = (name: unknown, call: string): Operand => {
    const property = properties.named(name, call);
    if (property.jsType !== 'boolean' && property.jsType !== 'bytes') return orderedOperand(property);
    throw new QueryError(`${property.label}: ${call} is for numbers, times and text.`);
  };
  const numeric = (name: unknown, call: string): Operand =>
    numericOperand(properties.named(name, call), call);
  const selected = (kind: 'min' | 'max' | 'first' | 'last', property: Property): AggregateSpec => {
    const { operand } = property;
    return new AggregateSpec(nullingReader(property), [{ kind, operand }], ({ value }) => value, {
      aggregate: kind,
      operand,
    });
  };
  const by = (kind: 'minBy' | 'maxBy') => (name: unknown, order: unknown) => {
    const property = properties.named(name, kind);
    const measure = { kind, operand: ordered(order, kind), companion: property.operand };
    return new AggregateSpec(nullingReader(property), [measure], ({ other }) => other);
  };
  // A transformed extreme is given as its stored value, which the reader transforms.
  const extremum = (kind: 'min' | 'max') => (name: unknown) =>
    isTransformed(ordered(name, kind))
      ? by(`${kind}By`)(name, name)
      : selected(kind, properties.named(name, kind));
  const dispersion = (call: string, lost: 0 | 1, finish: (variance: number) => number) => (name: unknown) =>
    new AggregateSpec(DOUBLE, [{ kind: 'moments', operand: numeric(name, call) }], ({ count, squares }) =>
      count > lost ? finish(squares / (count - lost)) : null,
    );
  const end = (kind: 'first' | 'last', name: unknown, call: string): Measure =>
    name === undefined
      ? { kind: kind === 'first' ? 'min' : 'max', operand: TIME }
      : { kind, operand: properties.named(name, call).operand };
  const timeOf = (accumulator: Accumulator): Cell => accumulator.other ?? accumulator.value;
  const endTime = (kind: 'first' | 'last', call: string) => (name: unknown) => {
    const where = `${owner}, ${call}`;
    const reader = instantReader(model.precision, windowUnit(model, undefined, where), where);
    return new AggregateSpec(reader, [end(kind, name, call)], timeOf);
  };

  const series = seriesFactories(model);

  return {
    count(...names) {
      const operand = names.length === 0 ? TIME : properties.named(names[0], 'count').operand;
      return new AggregateSpec(
        WHOLE_NUMBER,
        [operand === TIME ? { kind: 'rows' } : { kind: 'count', operand }],
        counted,
        { aggregate: 'count', operand },
      );
    },
    countIf(where) {
      const condition = parseWhere(model, properties, where, 'countIf');
      return new AggregateSpec(WHOLE_NUMBER, [{ kind: 'passing', condition }], counted);
    },
    countDistinct(name) {
      const { operand } = properties.named(name, 'countDistinct');
      return new AggregateSpec(WHOLE_NUMBER, [{ kind: 'frequencies', operand }], ({ frequencies }) =>
        BigInt(frequencies?.size ?? 0),
      );
    },
    countRuns(where, options = {}) {
      const { minRows: given = 1 } = checkQueryOptions(options, ['minRows'], `${owner}, countRuns`);
      const minRows = checkCount(given, 1, `${owner}, countRuns: minRows`);
      const predicate = parsePredicate(model, properties, where, 'countRuns');
      return new AggregateSpec(WHOLE_NUMBER, [{ kind: 'runs', minRows, ...predicate }], counted);
    },
    sum(name) {
      const operand = numeric(name, 'sum');
      return new AggregateSpec(DOUBLE, [{ kind: 'sum', operand }], ({ value }) => value, {
        aggregate: 'sum',
        operand,
      });
    },
    avg(name) {
      const operand = numeric(name, 'avg');
      const measures = (['sum', 'count'] as const).map((kind) => ({ kind, operand }));
      const mean = ({ value }: Accumulator, { count }: Accumulator): Cell =>
        count > 0 ? (value as number) / count : null;
      return new AggregateSpec(DOUBLE, measures, mean, { aggregate: 'avg', operand });
    },
    min: extremum('min'),
    max: extremum('max'),
    first: (name) => selected('first', properties.named(name, 'first')),
    last: (name) => selected('last', properties.named(name, 'last')),
    extreme(name) {
      const [property, operand] = [properties.named(name, 'extreme'), numeric(name, 'extreme')];
      const measures = (['min', 'max'] as const).map((kind): Measure =>
        isTransformed(operand)
          ? { kind: `${kind}By`, operand, companion: property.operand }
          : { kind, operand },
      );
      return new AggregateSpec(nullingReader(property), measures, (least, most) => {
        const { value, other } = -(least.value as number) > (most.value as number) ? least : most;
        return other ?? value;
      });
    },
    minBy: by('minBy'),
    maxBy: by('maxBy'),
    minTime: endTime('first', 'minTime'),
    maxTime: endTime('last', 'maxTime'),
    timeDuration(name) {
      const ticksPerMs = 1e6 / Number(NANOS_PER_TICK[model.precision]);
      const measures = [end('first', name, 'timeDuration'), end('last', name, 'timeDuration')];
      return new AggregateSpec(DOUBLE, measures, (first, last) =>
        first.value === null
          ? null
          : Number((timeOf(last) as bigint) - (timeOf(first) as bigint)) / ticksPerMs,
      );
    },
    mode(name) {
      const property = properties.named(name, 'mode');
      return new AggregateSpec(
        nullingReader(property),
        [{ kind: 'frequencies', operand: property.operand }],
        mostFrequent,
      );
    },
    stddev: dispersion('stddev', 1, Math.sqrt),
    stddevPop: dispersion('stddevPop', 0, Math.sqrt),
    variance: dispersion('variance', 1, Number),
    variancePop: dispersion('variancePop', 0, Number),
    increase: (...given) => seriesSpec(series.increase(...given)),
    rate: (...given) => seriesSpec(series.rate(...given)),
    integral: (...given) => seriesSpec(series.integral(...given)),
    timeWeightedAvg: (...given) => seriesSpec(series.timeWeightedAvg(...given)),
    timeIn: (...given) => seriesSpec(series.timeIn(...given)),
    percentile: (...given) => seriesSpec(series.percentile(...given)),
    median: (...given) => seriesSpec(series.median(...given)),
  };
}

/** The others take one argument at most. */
const ARGUMENT_COUNTS: Readonly<Record<string, number>> = {
  minBy: 2,
  maxBy: 2,
  countRuns: 2,
  increase: 2,
  rate: 2,
  integral: 2,
  timeWeightedAvg: 2,
  timeIn: 2,
  median: 2,
  percentile: 3,
};

function checkingArgumentCounts(factories: AggregateFactories, owner: string): AggregateFactories {
  const checked = Object.entries(factories).map(([name, make]) => [
    name,
    (...given: unknown[]): AggregateSpec => {
      checkQueryArguments(given, ARGUMENT_COUNTS[name] ?? 1, `${owner}, ${name}`);
      return make(...given);
    },
  ]);
  return Object.fromEntries(checked) as AggregateFactories;
}

/** Runs the function given to `aggregate`, and checks what it returns. */
export function parseAggregates(model: BoundModel, build: unknown): NamedAggregate[] {
  const where = `${model.definition.name}, aggregate`;
  const example = 'a function such as (a) => ({ rows: a.count() })';
  if (typeof build !== 'function') throw new QueryError(`${where}: ${expected(example, build)}.`);
  const named: unknown = build(checkingArgumentCounts(aggregateFactories(model), model.definition.name));
  if (isThenable(named)) throw new QueryError(`${where}: the function must not be async.`);
  const entries = named instanceof AggregateSpec ? [] : (dataEntries(named) ?? []);
  if (entries.length === 0) throw new QueryError(`${where}: name each aggregate, with ${example}.`);
  return entries.map(([name, spec]) => {
    if (spec instanceof AggregateSpec) return { name, spec };
    throw new QueryError(`${where}, ${name}: ${expected('an aggregate such as a.count()', spec)}.`);
  });
}
