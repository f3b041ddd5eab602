import { keepShape } from '../../core/keep-shape.js';
import type { TabletSink } from '../../model/record/codec-runtime.js';
import { HIGH_WORD, LOW_WORD } from '../../model/record/row-layout.js';
import type { EncodedTablet } from '../../wire/encoded-tablet.js';
import { bitmapBytes } from '../../wire/tablet-nulls.js';
import { RequestMemory } from './request-memory.js';
import type { RowRequest } from './row-requests.js';
import { type BitmapWriter, finishTablet, rowsIn, type RowRange } from './tablet-builder.js';
import { type FilledTablet, sortTabletRows } from './tablet-order.js';
import type { TabletShape } from './tablet-shape.js';
import type { WriteRequest } from './write-job.js';

interface OpenTablet extends FilledTablet {
  readonly spans: readonly RowRange[];
  bitmaps: Uint8Array | undefined;
  /** Until the time of one of its devices goes back. */
  isInOrder: boolean;
  /** A bit for each field that has a null. */
  nullFields: number;
}

/** Rows `[from, to)` of a tablet, kept for one device. */
interface Stretch {
  readonly tablet: OpenTablet;
  readonly from: number;
  readonly to: number;
}

const LONG = new BigInt64Array(1);
const HALVES = new Int32Array(LONG.buffer);

/** The tablets of planned requests, which emitted code fills row by row. For models of up to 32 fields, no text. */
export class OpenTablets implements TabletSink {
  readonly tabletOf: OpenTablet[];
  /** By device: its next row and the end of its stretch, the stretches after that, and its last row's time. */
  private readonly next: Int32Array;
  private readonly end: Int32Array;
  private readonly waiting: Stretch[][];
  private readonly lastTime: Float64Array;
  private readonly planned: { plan: RowRequest; memory: RequestMemory; tablets: OpenTablet[] }[] = [];

  constructor(
    private readonly shape: TabletShape,
    devices: number,
  ) {
    this.tabletOf = new Array<OpenTablet>(devices);
    this.next = new Int32Array(devices);
    this.end = new Int32Array(devices);
    this.waiting = new Array<Stretch[]>(devices);
    this.lastTime = new Float64Array(devices).fill(-Infinity);
  }

  /** Makes room for the next request. All are added before the first row is claimed. */
  add(plan: RowRequest): void {
    const memory = new RequestMemory(plan.bytes);
    this.planned.push({ plan, memory, tablets: this.layOut(plan, memory) });
  }

  claim(device: number, ticks: number): number {
    if (this.next[device] === this.end[device]) this.enter(device, this.waiting[device]!.shift()!);
    if (ticks < this.lastTime[device]!) this.tabletOf[device]!.isInOrder = false;
    this.lastTime[device] = ticks;
    return this.next[device]!++;
  }

  setLong(view: DataView, at: number, value: bigint): void {
    LONG[0] = value;
    view.setInt32(at, HALVES[HIGH_WORD]!);
    view.setInt32(at + 4, HALVES[LOW_WORD]!);
  }

  markNulls(device: number, row: number, nulls: number): boolean {
    const { slots, allNull } = this.shape.model.layout;
    // A row without any value is not sent, and so has no place.
    if (nulls === allNull) return false;
    const tablet = this.tabletOf[device]!;
    const size = bitmapBytes(tablet.total);
    const bitmaps = (tablet.bitmaps ??= new Uint8Array(slots.length * size));
    tablet.nullFields |= nulls;
    for (let rest = nulls; rest !== 0; rest &= rest - 1) {
      bitmaps[(31 - Math.clz32(rest & -rest)) * size + (row >> 3)]! |= 1 << (row & 7);
    }
    return true;
  }

  /** Once every row is in. */
  requests(): WriteRequest[] {
    return this.planned.map(({ plan: { lane, devices, bytes }, memory, tablets }) => ({
      lane,
      devices,
      bytes,
      build: () => ({ tablets: tablets.map((tablet) => this.finish(tablet, memory)), memory }),
    }));
  }

  /** In place of `requests`. */
  release(): void {
    for (const { memory } of this.planned) memory.release();
  }

  private enter(device: number, { tablet, from, to }: Stretch): void {
    this.tabletOf[device] = tablet;
    this.next[device] = from;
    this.end[device] = to;
  }

  /** Gives each tablet the room that the plan has counted for it, so that all can be filled at once. */
  private layOut({ groups }: RowRequest, { bytes }: RequestMemory): OpenTablet[] {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let start = 0;
    return groups.map((spans) => {
      const total = rowsIn(spans);
      const tablet: OpenTablet = {
        spans,
        view,
        start,
        total,
        bitmaps: undefined,
        isInOrder: true,
        nullFields: 0,
      };
      let from = 0;
      for (const { device, rows, cells } of spans) {
        const to = from + rows.length;
        if (this.end[device] === 0) this.enter(device, { tablet, from, to });
        else (this.waiting[device] ??= []).push({ tablet, from, to });
        from = to;
        start += rows.length * this.shape.rowBytesWith(cells) + this.shape.tabletBytes;
      }
      return tablet;
    });
  }

  private sort(tablet: OpenTablet, { bytes }: RequestMemory): void {
    let from = 0;
    for (const { rows } of tablet.spans) {
      sortTabletRows(this.shape.model.layout, tablet, bytes, from, rows.length);
      from += rows.length;
    }
  }

  private finish(tablet: OpenTablet, memory: RequestMemory): EncodedTablet {
    if (!tablet.isInOrder) this.sort(tablet, memory);
    const { spans, start, total, bitmaps, nullFields } = tablet;
    const size = bitmapBytes(total);
    const writeBitmap: BitmapWriter = ({ index }, at) => {
      memory.bytes[at] = (nullFields >>> index) & 1;
      if (memory.bytes[at] === 0) return at + 1;
      memory.bytes.set(bitmaps!.subarray(index * size, (index + 1) * size), at + 1);
      return at + 1 + size;
    };
    memory.start = start;
    const fieldsEnd = start + total * this.shape.numberBytes;
    return finishTablet(this.shape, spans, total, memory, fieldsEnd, bitmaps && writeBitmap);
  }
}

keepShape(new OpenTablets({} as TabletShape, 0));
