import type { Operand } from '../../dialect/filter/condition.js';
import { blankValues } from '../../dialect/reading/result-blocks.js';
import { type Cell, type Column, storedCell } from '../../wire/column.js';
import type { KeyedPage } from '../plan-reader.js';
import type { Output } from '../input/properties.js';
import { wholeColumn, type WritableValues } from '../result/page.js';
import type { JoinSpec } from './join-spec.js';

/** The left rows of a chunk that have the same `on` values. */
export interface JoinGroup {
  readonly on: readonly Cell[];
  /** Positions in the chunk, in time order. */
  readonly rows: number[];
}

/** As text, a number key's bigint equals a field's number. */
function nameOf(on: readonly Cell[]): string {
  return on.length === 1 ? String(on[0]) : JSON.stringify(on.map(String));
}

/** Calls `visit` for each stretch of a page's rows with the same `on` values, unless one is null. */
export function eachStretch(
  page: KeyedPage,
  operands: readonly Operand[],
  visit: (name: string, on: Cell[], from: number, to: number) => void,
): void {
  const columns = operands.map((_, at) => page.keyColumn(1 + at));
  const varying = columns.filter(({ constant }) => !constant);
  const same = (a: number, b: number): boolean =>
    varying.every(({ values, nulls }) => values[a] === values[b] && nulls?.[a] === nulls?.[b]);
  for (let from = 0, to; from < page.length; from = to) {
    for (to = varying.length > 0 ? from + 1 : page.length; to < page.length && same(from, to);) to++;
    const on = operands.map(({ type }, at) => storedCell(type, columns[at]!, from));
    if (!on.some((cell) => cell === null || Number.isNaN(cell))) visit(nameOf(on), on, from, to);
  }
}

export function rowCount(pages: readonly KeyedPage[]): number {
  return pages.reduce((sum, { length }) => sum + length, 0);
}

function blankColumn(type: Output['type'], length: number): Column {
  return { values: blankValues(type, length), nulls: new Uint8Array(length), constant: false };
}

/**
 * Some consecutive left rows, and for each the newest right row seen so far. Only the cells of those right rows are
 * kept. The key columns of both sides' pages are the time and then the `on` values.
 */
export class JoinChunk {
  readonly times: BigInt64Array;
  /** For each left row, the position of its right row in `columns`; -1 if it has none. */
  readonly matches: Int32Array;
  /** One for each right output. They hold at most one right row for each left row, and grow as needed. */
  columns: readonly Column[];
  /** The times of the rows in `columns`. */
  private matchTimes = new BigInt64Array(0);
  private matchCount = 0;
  private readonly byName = new Map<string, JoinGroup>();

  constructor(
    pages: readonly KeyedPage[],
    private readonly spec: JoinSpec,
    private readonly outputs: readonly Output[],
  ) {
    const length = rowCount(pages);
    const times = (this.times = new BigInt64Array(length));
    this.matches = new Int32Array(length).fill(-1);
    this.columns = outputs.map(({ type }) => blankColumn(type, 0));
    let start = 0;
    for (const page of pages) {
      times.set(page.keyColumn(0).values as BigInt64Array, start);
      eachStretch(page, spec.leftOn, (name, on, from, to) => {
        let group = this.byName.get(name);
        if (!group) this.byName.set(name, (group = { on, rows: [] }));
        for (let row = start + from; row < start + to; row++) group.rows.push(row);
      });
      start += page.length;
    }
    for (const { rows } of this.byName.values()) {
      if (rows.some((row, at) => at > 0 && times[row]! < times[rows[at - 1]!]!))
        rows.sort((a, b) => (times[a]! < times[b]! ? -1 : times[a]! > times[b]! ? 1 : 0));
    }
  }

  get groups(): JoinGroup[] {
    return [...this.byName.values()];
  }

  /** Takes in right rows. They may come in any order, and more than once. */
  add(page: KeyedPage): void {
    this.makeRoom(page.length);
    const { times, matches, matchTimes } = this;
    const rightTimes = page.keyColumn(0).values as BigInt64Array;
    const [sources, targets]: [number[], number[]] = [[], []];
    eachStretch(page, this.spec.rightOn, (name, _, from, to) => {
      const rows = this.byName.get(name)?.rows ?? [];
      for (let source = from, at = 0; source < to; source++) {
        const time = rightTimes[source]!;
        at = this.firstFrom(rows, time, at > 0 && times[rows[at - 1]!]! < time ? at : 0);
        const row = rows[at];
        if (row === undefined) continue;
        if (matches[row] === -1) matches[row] = this.matchCount++;
        else if (matchTimes[matches[row]!]! >= time) continue;
        const target = matches[row]!;
        matchTimes[target] = time;
        if (targets.at(-1) === target) sources[sources.length - 1] = source;
        else {
          sources.push(source);
          targets.push(target);
        }
      }
    });
    if (sources.length === 0) return;
    this.columns.forEach(({ values, nulls }, output) => {
      const column = page.column(output);
      for (let at = 0; at < sources.length; at++) {
        (values as WritableValues)[targets[at]!] = column.values[sources[at]!];
        nulls![targets[at]!] = column.nulls ? column.nulls[sources[at]!]! : 0;
      }
    });
  }

  /** Ends the merge: a left row with no right row since the left row before it takes that row's match. */
  finish(): void {
    const { times, matches, matchTimes } = this;
    const { within } = this.spec;
    for (const { rows } of this.byName.values()) {
      let match = -1;
      for (const row of rows) {
        if (matches[row] !== -1) match = matches[row]!;
        const isTooOld = match !== -1 && within !== undefined && times[row]! - matchTimes[match]! > within;
        matches[row] = isTooOld ? -1 : match;
      }
    }
  }

  private makeRoom(rowCount: number): void {
    const [room, most] = [this.matchTimes.length, this.times.length];
    const needed = Math.min(this.matchCount + rowCount, most);
    if (needed <= room) return;
    const added = Math.min(2 * needed, most) - room;
    const matchTimes = new BigInt64Array(room + added);
    matchTimes.set(this.matchTimes);
    this.matchTimes = matchTimes;
    this.columns = this.outputs.map(({ type }, at) =>
      wholeColumn(type, [this.columns[at]!, blankColumn(type, added)]),
    );
  }

  /** The first position from `start` whose row is at or after `time`. It looks near `start` first. */
  private firstFrom(rows: readonly number[], time: bigint, start: number): number {
    const { times } = this;
    let [low, high] = [start, start];
    for (let step = 1; high < rows.length && times[rows[high]!]! < time; step *= 2) {
      low = high + 1;
      high = Math.min(high + step, rows.length);
    }
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (times[rows[middle]!]! < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
