import type { Cell } from '../../wire/column.js';
import type { Accumulator, AnyMeasure } from '../aggregate/accumulators.js';
import type { NamedAggregate } from '../aggregate/aggregates.js';

/** Measures with equal identities share an accumulator. */
function identityOf(measure: AnyMeasure): unknown {
  if (measure.kind === 'series') return measure.id ?? measure;
  return measure.kind === 'passing' || measure.kind === 'runs' ? measure : JSON.stringify(measure);
}

/** The distinct measures that the aggregates need, and the function that turns their accumulators into cells. */
export function combineAggregates(aggregates: readonly NamedAggregate[]): {
  measures: AnyMeasure[];
  finish(accumulators: readonly Accumulator[]): Cell[];
} {
  const measures: AnyMeasure[] = [];
  const known = new Map<unknown, number>();
  const positionOf = (measure: AnyMeasure): number => {
    const identity = identityOf(measure);
    if (!known.has(identity)) known.set(identity, measures.push(measure) - 1);
    return known.get(identity)!;
  };
  const uses = aggregates.map(({ spec }) => ({ spec, positions: spec.measures.map(positionOf) }));
  return {
    measures,
    finish: (accumulators) =>
      uses.map(({ spec, positions }) => spec.finish(...positions.map((at) => accumulators[at]!))),
  };
}
