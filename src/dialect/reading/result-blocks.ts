import { throwIfAborted } from '../../core/async/abort.js';
import type { DataTypeName } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import type { CallOptions, Executor, ResultColumn } from '../../session/executor.js';
import type { Column, ColumnValues, ResultBlock } from '../../wire/column.js';
import type { Operand } from '../filter/condition.js';

/**
 * Runs a query and converts its blocks with the function that `prepare` chooses from its columns. The cursor
 * is closed however the reading ends.
 */
export async function* readBlocks<B>(
  executor: Executor,
  sql: string,
  options: CallOptions,
  prepare: (columns: readonly ResultColumn[]) => (block: ResultBlock) => B,
): AsyncGenerator<B> {
  throwIfAborted(options.signal);
  const cursor = await executor.openCursor(sql, { ...options, repeatable: true });
  try {
    const convert = prepare(cursor.columns);
    for (let block = await cursor.next(); block; block = await cursor.next()) yield convert(block);
  } finally {
    await cursor.close();
  }
}

/** The batches of `source`; or, if it fails in a certain way before giving any, those of `instead`. */
export async function* orIfRefused<B, E>(
  source: AsyncIterable<B>,
  isRefusal: (error: unknown) => error is E,
  instead: (refusal: E) => AsyncIterable<B>,
): AsyncGenerator<B> {
  let started = false;
  try {
    for await (const batch of source) {
      started = true;
      yield batch;
    }
  } catch (error) {
    if (started || !isRefusal(error)) throw error;
    yield* instead(error);
  }
}

const READ_ALIKE: Partial<Record<DataTypeName, DataTypeName>> = { STRING: 'TEXT', TIMESTAMP: 'INT64' };

export function readsAlike(a: DataTypeName, b: DataTypeName): boolean {
  return (READ_ALIKE[a] ?? a) === (READ_ALIKE[b] ?? b);
}

/** The server holds a field with another type than the model's. */
export class StoredTypeError extends QueryError {
  constructor(
    definition: ModelDefinition,
    field: Operand,
    stored: DataTypeName,
    device?: string,
    options?: ErrorOptions,
  ) {
    super(
      `${definition.name}.${definition.fields[field.index]!.property} is ${field.type}, but the server holds it as ` +
        `${stored}${device ? ` in ${device}` : ''}. Make the model and the schema agree` +
        `${device ? ', or leave that device out with where' : ''}; \`iotdb-orm diff\` shows where they differ.`,
      options,
    );
  }
}

/** Refuses to read the values of a column as a type that they do not have. */
export function checkStoredType(definition: ModelDefinition, field: Operand, stored: DataTypeName): void {
  if (!readsAlike(stored, field.type)) throw new StoredTypeError(definition, field, stored);
}

const NO_BYTES = new Uint8Array(0);

/** Storage for a column, filled as null rows are. */
export function blankValues(type: DataTypeName, length: number): ColumnValues {
  switch (type) {
    case 'BOOLEAN':
      return new Uint8Array(length);
    case 'INT32':
    case 'DATE':
      return new Int32Array(length);
    case 'INT64':
    case 'TIMESTAMP':
      return new BigInt64Array(length);
    case 'FLOAT':
      return new Float32Array(length);
    case 'DOUBLE':
      return new Float64Array(length);
    case 'BLOB':
      return new Array<Uint8Array>(length).fill(NO_BYTES);
    default:
      return new Array<string>(length).fill('');
  }
}

export function nullColumn(type: DataTypeName, length: number): Column {
  return { values: blankValues(type, length), nulls: new Uint8Array(length).fill(1), constant: true };
}
