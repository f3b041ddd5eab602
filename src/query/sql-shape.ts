import { DATA_TYPES, type DataTypeName, isDataTypeName, type STORED_AS } from '../core/data/data-type.js';
import { QueryError } from '../core/errors.js';
import { describeValue } from '../core/input/describe-value.js';
import { dataEntries } from '../core/input/options.js';
import { didYouMean } from '../core/input/similar-name.js';
import { readsAlike } from '../dialect/reading/result-blocks.js';
import type { ResultColumn } from '../session/executor.js';

/** The IoTDB type of each column to read from raw SQL, by the column's name. */
export type SqlShape = Readonly<Record<string, DataTypeName>>;

/** A row of raw SQL with the columns `S`. Times are `bigint`s in the server's precision. */
export type TypedSqlRow<S extends SqlShape> = {
  -readonly [K in keyof S]:
    | {
        boolean: boolean;
        number: number;
        bigint: bigint;
        string: string;
        Uint8Array: Uint8Array;
      }[(typeof STORED_AS)[S[K]]]
    | null;
};

export function parseShape(shape: unknown): ResultColumn[] {
  const entries = dataEntries(shape) ?? [];
  if (entries.length === 0)
    throw new QueryError("sql.as: name each column and its type, as in { power: 'DOUBLE' }.");
  return entries.map(([name, type]) => {
    if (isDataTypeName(type)) return { name, type };
    const types = Object.keys(DATA_TYPES).join(', ');
    throw new QueryError(`sql.as, ${name}: expected one of ${types}, got ${describeValue(type)}.`);
  });
}

/** The position of each declared column among a result's. */
export function shapePositions(shape: readonly ResultColumn[], result: readonly ResultColumn[]): number[] {
  const names = result.map(({ name }) => name);
  return shape.map(({ name, type }) => {
    const at = names.indexOf(name);
    if (at < 0) {
      throw new QueryError(
        `sql.as: the result has no column '${name}'${didYouMean(name, names)}. It has ${names.slice(0, 20).join(', ')}. Name columns with AS.`,
      );
    }
    if (readsAlike(type, result[at]!.type)) return at;
    throw new QueryError(`sql.as: the column '${name}' is ${result[at]!.type}, not ${type}.`);
  });
}
