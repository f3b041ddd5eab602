// The file of rows that the server refused for good. docs/spool-format.md is its specification.
import {
  closeSync,
  createReadStream,
  fdatasyncSync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { DATA_TYPES, type DataTypeName, type StoredValue } from '../../core/data/data-type.js';
import { SpoolError } from '../../core/errors.js';
import type { IoTDBError } from '../../core/errors.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Model } from '../../model/model.js';
import type { RowBuffer, StoredRow } from '../../model/record/row-buffer.js';
import { diskError } from './disk-error.js';
import { type FieldMapping, headerOf, mapFields, type SpoolHeader } from './spool-header.js';

/** Rows of a buffer, and why the server will never take them. */
export interface Rejection {
  readonly error: IoTDBError;
  readonly rows: number[];
}

export const REJECTED_FILE = 'rejected.jsonl';
const VERSION = 1;
const NEWLINE = 0x0a;
/** Lines are written in pieces of about this many characters, so that a large batch is never one string. */
const PIECE_LENGTH = 1 << 20;
const NUMBERS_AS_TEXT: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0'];

interface HeaderLine extends SpoolHeader {
  readonly version: number;
}

interface RowLine {
  readonly keys: KeyValues;
  readonly time: string;
  readonly values: Readonly<Record<string, unknown>>;
}

function toJson(value: StoredValue): unknown {
  if (typeof value === 'object') return Buffer.from(value as Uint8Array).toString('base64');
  if (Object.is(value, -0)) return '-0';
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
    ? String(value)
    : value;
}

function integerFrom(value: unknown, name: string): bigint {
  if (Number.isSafeInteger(value) || (typeof value === 'string' && /^-?\d{1,19}$/.test(value)))
    return BigInt(value as string);
  throw new Error(`${name} is not a whole number`);
}

function fromJson(value: unknown, type: DataTypeName, name: string): StoredValue {
  if (type === 'INT64' || type === 'TIMESTAMP') return integerFrom(value, name);
  if (type === 'BLOB' && typeof value === 'string') return Buffer.from(value, 'base64');
  if ((type === 'FLOAT' || type === 'DOUBLE') && NUMBERS_AS_TEXT.includes(value)) return Number(value);
  const problem = DATA_TYPES[type].check(value);
  if (problem) throw new Error(`${name}: ${problem}`);
  return value as StoredValue;
}

function rowLine({ definition }: Model, { keys, ticks, values }: StoredRow): RowLine {
  const given = definition.fields.flatMap(({ name }, at) =>
    values[at] == null ? [] : [[name, toJson(values[at])]],
  );
  return { keys, time: String(ticks), values: Object.fromEntries(given) };
}

/** Adds rows to the file, each group under a line that gives the reason. If it throws, it added none. */
export function appendRejected(
  file: string,
  model: Model,
  buffer: RowBuffer,
  rejections: readonly Rejection[],
  fsync: boolean,
): void {
  const descriptor = openSync(file, 'a+');
  const { size } = fstatSync(descriptor);
  try {
    const last = Buffer.of(NEWLINE);
    if (size > 0) readSync(descriptor, last, 0, 1, size - 1);
    let text = last[0] === NEWLINE ? '' : '\n';
    for (const { error, rows } of rejections) {
      const header = { version: VERSION, rejectedAt: new Date(), reason: error.message, ...headerOf(model) };
      text += `${JSON.stringify(header)}\n`;
      for (const row of rows) {
        text += `${JSON.stringify(rowLine(model, buffer.storedRow(row)))}\n`;
        if (text.length < PIECE_LENGTH) continue;
        writeFileSync(descriptor, text);
        text = '';
      }
    }
    writeFileSync(descriptor, text);
    if (fsync) fdatasyncSync(descriptor);
  } catch (error) {
    ftruncateSync(descriptor, size);
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

function fieldsByName(header: HeaderLine, model: Model, file: string): Map<string, FieldMapping> {
  if (header.version !== VERSION) {
    throw new SpoolError(
      'SPOOL_MISMATCH',
      `${file} has format ${header.version}, and this release reads ${VERSION}. Upgrade iotdb-orm.`,
    );
  }
  return new Map(mapFields(header, model, file).map((field, at) => [header.fields[at]!.name, field]));
}

function storedRow(line: RowLine, fields: ReadonlyMap<string, FieldMapping>, model: Model): StoredRow {
  if (!Array.isArray(line.keys) || line.keys.length !== model.definition.keys.length)
    throw new Error('its keys do not fit the model');
  const values = model.definition.fields.map((): StoredValue | null => null);
  for (const [name, value] of Object.entries(line.values)) {
    const field = fields.get(name);
    if (!field) throw new Error(`the header above it has no field '${name}'`);
    if (value !== null) values[field.index] = field.convert(fromJson(value, field.type, name));
  }
  return { keys: line.keys, ticks: integerFrom(line.time, 'time'), values };
}

/** The lines that the file has now. A writer may add more meanwhile, even the very rows that are being replayed. */
async function* linesOf(file: string, size: number): AsyncGenerator<string> {
  if (size === 0) return;
  const input = createReadStream(file, { end: size - 1 });
  try {
    yield* createInterface({ input, crlfDelay: Infinity });
  } finally {
    input.destroy();
  }
}

function parseLine(text: string): HeaderLine | RowLine | undefined {
  try {
    return Object(JSON.parse(text.trim())) as HeaderLine | RowLine;
  } catch {
    return undefined;
  }
}

/** The rows of a file of rejected rows, or of the one in a spool directory, as instances. */
export async function* readRejected<T extends object>(model: BoundModel<T>, path: string): AsyncGenerator<T> {
  let file = path;
  let fields: Map<string, FieldMapping> | undefined;
  let number = 0;
  /** A crash can cut the last line of a group short. Its batch was then still in the spool, and is rejected again. */
  let cutLine = 0;
  const damaged = (line: number, reason: string): SpoolError =>
    new SpoolError('SPOOL_DAMAGED', `Line ${line} of ${file} cannot be read: ${reason}.`);
  try {
    if (statSync(path).isDirectory()) file = join(path, REJECTED_FILE);
    for await (const text of linesOf(file, statSync(file, { throwIfNoEntry: false })?.size ?? 0)) {
      number++;
      if (text.trim() === '') continue;
      const line = parseLine(text);
      if (cutLine > 0 && line && !('version' in line)) throw damaged(cutLine, 'it is not JSON');
      cutLine = line ? 0 : number;
      if (!line) {
        if (!text.startsWith('{') || text.trimEnd().endsWith('}}')) throw damaged(number, 'it is not JSON');
        model.logger.warn(
          { file, line: number },
          `Line ${number} of ${file} is cut short, and gives no row.`,
        );
        continue;
      }
      let row: StoredRow | undefined;
      try {
        if ('version' in line) fields = fieldsByName(line, model, file);
        else if (fields) row = storedRow(line, fields, model);
        else throw new Error('no header line comes before it');
      } catch (error) {
        throw error instanceof SpoolError ? error : damaged(number, (error as Error).message);
      }
      if (row) yield model.codec.restore(row);
    }
  } catch (error) {
    throw diskError(error, path);
  }
}
