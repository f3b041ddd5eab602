// A cursor is base64url of a checksum and then JSON: [rows given so far, ...the last row's sort values as text].
// The checksum also covers the query. It is no signature, so each value is checked against its type as well.
import { createHash } from 'node:crypto';
import { DATA_TYPES, STORED_AS } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { describeValue } from '../../core/input/describe-value.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { OrderTerm } from '../../dialect/contract/read-dialect.js';
import type { Operand } from '../../dialect/filter/condition.js';
import type { Cell } from '../../wire/column.js';

const MAX_LENGTH = 65_536;
const CHECKSUM_BYTES = 12;

/** Where a page ended. */
export interface PagePosition {
  /** The rows in all pages so far, which count towards the query's `limit`. */
  readonly given: number;
  /** The last row's value for each term of the order. */
  readonly cells: readonly Cell[];
}

function cellText(cell: Cell): string | null {
  if (cell === null) return null;
  if (typeof cell === 'object') return Buffer.from(cell).toString('base64');
  return Object.is(cell, -0) ? '-0' : String(cell);
}

const PARSERS = {
  boolean: (text: string) => text === 'true',
  number: Number,
  bigint: (text: string) => (/^-?\d{1,19}$/.test(text) ? BigInt(text) : undefined),
  string: String,
  Uint8Array: (text: string) => Buffer.from(text, 'base64'),
};

/** `undefined` for anything that `cellText` would not write for a value of the operand. */
function parseCell(text: unknown, { role, type }: Operand): Cell | undefined {
  if (typeof text !== 'string') return text === null && role !== 'time' ? null : undefined;
  const cell = PARSERS[STORED_AS[type]](text);
  if (cell === undefined || cellText(cell) !== text) return undefined;
  if (type === 'DOUBLE') return cell;
  if (type === 'FLOAT') return Object.is(Math.fround(cell as number), cell) ? cell : undefined;
  return DATA_TYPES[type === 'TIMESTAMP' ? 'INT64' : type].check(cell) ? undefined : cell;
}

/** The same in every process for the same query. Labels hold a class's name, which a minifier may change. */
function queryText(query: object): string {
  return JSON.stringify(query, (key, value: unknown) => {
    if (key === 'label') return undefined;
    if (key === 'model') {
      const { definition, precision, zone } = value as BoundModel;
      return [definition.storage, precision, zone];
    }
    return typeof value === 'bigint' || typeof value === 'number' ? String(value) : value;
  });
}

/** Writes and reads the cursors of one query, whose total order is `terms`. */
export class PageCursors {
  private readonly query: string;

  constructor(
    query: object,
    private readonly terms: readonly OrderTerm[],
    private readonly where: string,
  ) {
    this.query = queryText(query);
  }

  write({ given, cells }: PagePosition): string {
    const body = Buffer.from(JSON.stringify([given, ...cells.map(cellText)]));
    const cursor = Buffer.concat([this.checksum(body), body]).toString('base64url');
    if (cursor.length <= MAX_LENGTH) return cursor;
    return this.refuse(
      `the last row's sort values do not fit a cursor of ${MAX_LENGTH} characters. Sort by shorter values`,
    );
  }

  read(cursor: unknown): PagePosition {
    if (typeof cursor !== 'string')
      this.refuse(`after must be the next of a page, got ${describeValue(cursor)}`);
    if (cursor.length > MAX_LENGTH) this.refuse(`after is longer than any cursor (${MAX_LENGTH} characters)`);
    return this.parse(cursor) ?? this.refuse('the cursor in after is damaged, or is from another query');
  }

  private parse(cursor: string): PagePosition | undefined {
    const bytes = Buffer.from(cursor, 'base64url');
    const body = bytes.subarray(CHECKSUM_BYTES);
    if (bytes.toString('base64url') !== cursor) return undefined;
    if (!this.checksum(body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
    let items: unknown;
    try {
      items = JSON.parse(body.toString());
    } catch {
      return undefined;
    }
    if (!Array.isArray(items) || items.length !== 1 + this.terms.length) return undefined;
    const given: number = items[0];
    const cells = this.terms.map(({ operand }, at) => parseCell(items[1 + at], operand));
    const isValid = Number.isSafeInteger(given) && given > 0 && !cells.includes(undefined);
    return isValid ? { given, cells: cells as Cell[] } : undefined;
  }

  private checksum(body: Buffer): Buffer {
    return createHash('sha256').update(this.query).update(body).digest().subarray(0, CHECKSUM_BYTES);
  }

  private refuse(problem: string): never {
    throw new QueryError(`${this.where}: ${problem}.`);
  }
}
