import type { Cell, Column } from '../../wire/column.js';
import type { KeyedPage } from '../plan-reader.js';
import { joinColumns, wholeColumn } from '../result/page.js';
import { eachStretch } from './join-chunk.js';
import type { JoinSpec } from './join-spec.js';
import type { Matches } from './joined-page.js';

/** The latest left pages that hold one device's rows in time order. */
export class DeviceRun {
  on: readonly Cell[] = [];
  /** The rows before the last page. */
  length = 0;
  pageCount = 0;
  private name: string | undefined;
  private last = { length: 0, time: 0n };

  constructor(private readonly spec: JoinSpec) {}

  /** Tells whether the page goes on with the run. If not, it starts another. */
  add(page: KeyedPage): boolean {
    const times = page.keyColumn(0).values as BigInt64Array;
    let name: string | undefined;
    eachStretch(page, this.spec.leftOn, (each, on, from, to) => {
      if (to - from === page.length && isAscending(times)) [name, this.on] = [each, on];
    });
    const goesOn = name !== undefined && name === this.name && times[0]! >= this.last.time;
    this.length = goesOn ? this.length + this.last.length : 0;
    this.pageCount = goesOn ? this.pageCount + 1 : 1;
    this.name = name;
    this.last = { length: page.length, time: times.at(-1) ?? 0n };
    return goesOn;
  }
}

function isAscending(times: BigInt64Array): boolean {
  for (let row = 1; row < times.length; row++) if (times[row]! < times[row - 1]!) return false;
  return true;
}

/** The first row from `from` on that is at or after `others[at]`. Passing that time itself would allocate a bigint. */
function firstFrom(times: BigInt64Array, from: number, others: BigInt64Array, at: number): number {
  let row = from;
  while (row < times.length && times[row]! < others[at]!) row++;
  return row;
}

interface RightPage {
  readonly times: BigInt64Array;
  readonly columns: readonly Column[];
}

/** Merges the pages of a run with one stream of that device's right rows, in time order. */
export class DeviceMerge {
  private page: RightPage = { times: new BigInt64Array(0), columns: [] };
  /** The first row of `page` that is later than all left rows so far. */
  private next = 0;
  /** The page before `page`, whose last row is the match while `next` is 0. */
  private earlier = this.page;
  private hasEnded = false;

  constructor(
    private readonly spec: JoinSpec,
    private readonly outputs: Matches['outputs'],
    private readonly right: AsyncGenerator<KeyedPage>,
  ) {}

  async match(left: KeyedPage): Promise<Matches> {
    const times = left.keyColumn(0).values as BigInt64Array;
    const positions = new Int32Array(times.length);
    const kept = new KeptRows(this.outputs);
    for (let row = 0; (row = this.advance(times, row, positions, kept)) < times.length;) {
      kept.copy();
      await this.turnPage();
    }
    const columns = kept.columns();
    return { outputs: this.outputs, columns, positions };
  }

  async close(): Promise<void> {
    await this.right.return(undefined);
  }

  /** Matches the left rows from `from` on. Gives the first that needs the next right page. */
  private advance(times: BigInt64Array, from: number, positions: Int32Array, kept: KeptRows): number {
    const {
      page,
      earlier,
      hasEnded,
      spec: { within },
    } = this;
    const rightTimes = page.times;
    let { next } = this;
    let row = from;
    while (row < times.length) {
      while (next < rightTimes.length && rightTimes[next]! <= times[row]!) next++;
      if (next === rightTimes.length && !hasEnded) break;
      const end = next < rightTimes.length ? firstFrom(times, row, rightTimes, next) : times.length;
      const source = next > 0 ? page : earlier;
      const at = (next || earlier.times.length) - 1;
      let recent = at < 0 ? row : end;
      while (within !== undefined && recent > row && times[recent - 1]! - source.times[at]! > within)
        recent--;
      const position = recent > row ? kept.add(source, at) : -1;
      for (; row < end; row++) positions[row] = row < recent ? position : -1;
    }
    this.next = next;
    return row;
  }

  private async turnPage(): Promise<void> {
    const { done, value: page } = await this.right.next();
    if (done) this.hasEnded = true;
    else if (page.length > 0) {
      const times = page.keyColumn(0).values as BigInt64Array;
      this.earlier = this.page;
      this.page = { times, columns: this.outputs.map((_, at) => page.column(at)) };
      this.next = 0;
    }
  }
}

/** The right rows that a left page has matched, in order. */
class KeptRows {
  private readonly ranges: { readonly page: RightPage; readonly from: number; to: number }[] = [];
  private readonly copies: Column[][] = [];
  private count = 0;

  constructor(private readonly outputs: Matches['outputs']) {}

  /** Copies the rows added so far, so that their pages can be freed. */
  copy(): void {
    const ranges = this.ranges.splice(0);
    if (ranges.length === 0) return;
    const columns = this.outputs.map(({ type }, at) =>
      joinColumns(
        type,
        ranges.map(({ page, from, to }) => ({ column: page.columns[at]!, from, to })),
      ),
    );
    this.copies.push(columns);
  }

  columns(): Column[] {
    this.copy();
    return this.outputs.map(({ type }, at) =>
      wholeColumn(
        type,
        this.copies.map((copy) => copy[at]!),
      ),
    );
  }

  /** Gives the row's position among them. */
  add(page: RightPage, at: number): number {
    const last = this.ranges[this.ranges.length - 1];
    if (last?.page === page && last.to === at + 1) return this.count - 1;
    if (last?.page === page && last.to === at) last.to++;
    else this.ranges.push({ page, from: at, to: at + 1 });
    return this.count++;
  }
}
