// From the shape of a random query to the real one, and from its result to a readable failure.
import { inspect, isDeepStrictEqual } from 'node:util';
import { type AggregateCall, AnyOf, type Row } from './naive-evaluator.js';

/** The actual value where it is as good as the expected one, so that a diff shows only real faults. */
function settle(expected: any, actual: any): unknown {
  if (expected instanceof AnyOf) {
    return (
      expected.choices.find((choice) => inspect(choice) === inspect(actual)) ??
      (expected.choices.includes(actual) ? actual : expected)
    );
  }
  if (typeof expected !== 'number' || typeof actual !== 'number') return expected;
  return Math.abs(expected - actual) <= 1e-9 * Math.abs(expected) ? actual : expected;
}

export const settled = (expected: Row[], actual: Row[]) =>
  expected.map((row, at) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, settle(value, actual[at]?.[name])])),
  );

export const aggregated = (query: any, calls: AggregateCall[]) =>
  query.aggregate((a: any) =>
    Object.fromEntries(calls.map(([name, ...args], at) => [`a${at}`, a[name](...args)])),
  );

export function refined(query: any, shape: Row) {
  const ordered = (shape.order as string[][]).reduce((sofar, term) => sofar.orderBy(...term), query);
  const skipped = shape.offset === undefined ? ordered : ordered.offset(shape.offset);
  return shape.limit === undefined ? skipped : skipped.limit(shape.limit);
}

export const sliced = (rows: Row[], { offset = 0, limit = Infinity }: Row) =>
  rows.slice(offset, offset + limit);

export async function withSql(query: any, check: () => Promise<void>) {
  await check().catch((error) => {
    let { actual, expected } = error;
    if (Array.isArray(actual) && Array.isArray(expected)) {
      const at = Math.max(
        0,
        expected.findIndex((row, index) => !isDeepStrictEqual(row, actual[index])),
      );
      [actual, expected] = [actual.slice(at), expected.slice(at)];
    }
    throw new Error(
      `${query.toSQL().join('\n')}\n${error.message}\n${inspect({ actual, expected }, { depth: 4, maxArrayLength: 3, breakLength: 300 })}`,
    );
  });
}
