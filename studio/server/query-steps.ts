// A query as a list of calls. The studio runs the list and prints the same list, so the copied code is the query shown.
import type { Aggregate, Client, Query } from '../../src/index.js';
import type { Row, StudioModel } from './studio-model.js';

export type Step = readonly [method: string, ...args: unknown[]];

/** The argument of `aggregate`: for each name, a call on the aggregator. */
export class Aggregates {
  constructor(readonly calls: Readonly<Record<string, Step>>) {}
}

function call<T>(target: object, [method, ...args]: Step): T {
  const values = args.map((arg) => (arg instanceof Aggregates ? aggregateBuilder(arg) : arg));
  return Reflect.apply(Reflect.get(target, method), target, values) as T;
}

function aggregateBuilder({ calls }: Aggregates): (aggregator: object) => Record<string, Aggregate<unknown>> {
  return (aggregator) =>
    Object.fromEntries(Object.entries(calls).map(([name, step]) => [name, call(aggregator, step)]));
}

export function buildQuery(db: Client, model: StudioModel, steps: readonly Step[]): Query<Row> {
  return steps.reduce((query, step) => call<Query<Row>>(query, step), db.repository(model.target).query());
}
