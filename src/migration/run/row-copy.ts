import { groupedBy, inSlices } from '../../core/batches.js';
import type { StoredValue } from '../../core/data/data-type.js';
import { ServerError } from '../../core/errors.js';
import { StatusCode } from '../../core/server/status-codes.js';
import type { Batch, Run } from '../../dialect/contract/read-dialect.js';
import { junction, keysCondition } from '../../dialect/filter/condition.js';
import { keyOperands, TIME } from '../../dialect/filter/operands.js';
import type { FieldDefinition, KeyValues } from '../../model/declare/definition.js';
import { failuresOf } from '../../session/status/status.js';
import { type Cell, storedCell } from '../../wire/column.js';
import { encodeTablet } from '../../wire/tablet-encoder.js';
import type { StoredRows } from './stored-rows.js';

const DEVICES_PER_LOOK_UP = 100;

/** How the target holds a row of the source. */
export enum Held {
  Lacking,
  Equal,
  /** With another value in some field. */
  Different,
}

/** A field's positions among the definitions' `fields`. */
export interface FieldPair {
  readonly source: number;
  readonly target: number;
}

/** Some rows of the source, whose runs have the keys of the target. */
export interface Piece {
  readonly batch: Batch;
  readonly runs: readonly Run[];
  /** By row of the batch. */
  readonly held: Uint8Array;
}

function sameValue(one: StoredValue, other: Cell): boolean {
  if (typeof one !== 'object') return Object.is(one, other);
  return other !== null && Buffer.compare(one, other as Uint8Array) === 0;
}

/** The row of a run at a time, or -1. */
function rowAt(times: BigInt64Array, { from, to }: Run, time: bigint): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle]! < time) low = middle + 1;
    else high = middle;
  }
  return low < to && times[low] === time ? low : -1;
}

/** Compares the rows of one model with those of another, cell by cell, and copies them. It holds one batch at a time. */
export class RowCopy {
  constructor(
    private readonly source: StoredRows,
    private readonly target: StoredRows,
    private readonly targetKeys: (keys: KeyValues) => KeyValues,
    private readonly pairs: readonly FieldPair[],
    /** Whether a row without any value is a row all the same. */
    private readonly keepsEmptyRows: boolean,
  ) {}

  /** Every row of the source, with how the target holds it. */
  async *compare(): AsyncGenerator<Piece> {
    for await (const batch of this.source.scan(this.pairs.map(({ source }) => source))) {
      const held = new Uint8Array(batch.times.length);
      for (const some of inSlices(batch.runs, DEVICES_PER_LOOK_UP)) {
        const piece = { batch, held, runs: some.map((run) => ({ ...run, keys: this.targetKeys(run.keys) })) };
        await this.lookUp(piece);
        yield piece;
      }
      batch.release?.();
    }
  }

  /** Writes the rows that the target does not hold as they are. */
  async write({ batch, runs, held }: Piece): Promise<void> {
    const {
      definition,
      dialect: { writes },
      executor,
    } = this.target.model;
    // A tablet needs a field, even where no value is kept.
    const filler = this.pairs.length === 0 ? [definition.fields.find(({ role }) => role === 'field')!] : [];
    const schema = writes.tabletSchema(
      definition,
      [...this.pairs.map((pair) => this.targetField(pair)), ...filler],
      [],
    );
    const deviceName = writes.deviceNamer(definition);
    const tablets = runs.flatMap(({ keys, from, to }) => {
      const rows: number[] = [];
      for (let row = from; row < to; row++) if (held[row] !== Held.Equal) rows.push(row);
      if (rows.length === 0) return [];
      const columns = [
        ...this.pairs.map((pair) => rows.map((row) => this.cell(batch, pair, row))),
        ...filler.map(() => []),
        ...(writes.keysAreColumns ? keys.map((key) => rows.map(() => key)) : []),
      ].map((cells) => ({ cells }));
      const address = writes.address(definition, deviceName(keys));
      const times = rows.map((row) => batch.times[row]!);
      return [{ ...encodeTablet(address.target, schema, rows.length, times, columns), ...address }];
    });
    if (tablets.length === 0) return;
    // The server stores the other rows, and the next comparison finds any that it did not.
    await executor.insertEncodedTablets(tablets).catch((error: unknown) => {
      const expired =
        error instanceof ServerError &&
        failuresOf(error).every(({ status }) => status === StatusCode.OlderThanTtl);
      if (!expired) throw error;
    });
  }

  private targetField({ target }: FieldPair): FieldDefinition {
    return this.target.model.definition.fields[target]!;
  }

  /** A value of the source in the type of the target. */
  private cell(batch: Batch, pair: FieldPair, row: number): Cell {
    const { type } = this.source.model.definition.fields[pair.source]!;
    const value = storedCell(type, batch.columns[pair.source]!, row);
    return typeof value === 'number' && this.targetField(pair).type === 'INT64' ? BigInt(value) : value;
  }

  private heldAs(batch: Batch, row: number, found: Batch, foundRow: number): Held {
    let held = Held.Equal;
    for (const pair of this.pairs) {
      const value = this.cell(batch, pair, row);
      if (value === null) continue;
      const stored = storedCell(this.targetField(pair).type, found.columns[pair.target]!, foundRow);
      if (stored === null) held = Held.Lacking;
      else if (!sameValue(value, stored)) return Held.Different;
    }
    return held;
  }

  private async lookUp({ batch, runs, held }: Piece): Promise<void> {
    const { times, columns } = batch;
    for (const { from, to } of this.keepsEmptyRows ? [] : runs) {
      for (let row = from; row < to; row++)
        if (this.pairs.every(({ source }) => columns[source]!.nulls?.[row])) held[row] = Held.Equal;
    }

    const byDevice = groupedBy(runs, ({ keys }) => JSON.stringify(keys));
    const keys = keyOperands(this.target.model.definition);
    const filter = junction('and', [
      {
        op: 'gte',
        operand: TIME,
        value: runs.map(({ from }) => times[from]!).reduce((a, b) => (a < b ? a : b)),
      },
      {
        op: 'lte',
        operand: TIME,
        value: runs.map(({ to }) => times[to - 1]!).reduce((a, b) => (a > b ? a : b)),
      },
      junction(
        'or',
        [...byDevice.values()].map(([run]) => keysCondition(keys, run.keys)),
      ),
    ]);
    for await (const found of this.target.scan(
      this.pairs.map(({ target }) => target),
      filter,
    )) {
      for (const { keys, from, to } of found.runs) {
        for (const run of byDevice.get(JSON.stringify(keys)) ?? []) {
          for (let at = from; at < to; at++) {
            const row = rowAt(times, run, found.times[at]!);
            if (row >= 0) held[row] = this.heldAs(batch, row, found, at);
          }
        }
      }
      found.release?.();
    }
  }
}
