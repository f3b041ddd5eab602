import { throwIfAborted } from '../../core/async/abort.js';
import { ArgumentError } from '../../core/errors.js';
import type { Model } from '../../model/model.js';
import type { RowBuffer } from '../../model/record/row-buffer.js';
import { byDevice, countedByDevice } from '../tablets/device-rows.js';
import { captureRows, checkRows, type ListReading, type RowList, spreadRows } from './list-reading.js';
import { OpenTablets } from '../tablets/open-tablets.js';
import type { BatchLimits } from '../tablets/batch-limits.js';
import { rowRequests, rowsJob } from '../tablets/row-requests.js';
import type { WriteJob, WriteRequest } from '../tablets/write-job.js';
import { MAX_ISSUES, type WriteTarget } from '../queue/write-target.js';

/** An array that needs more is checked first and then sent a window at a time, which beats filling fresh memory. */
const WINDOW_BYTES = 12 * 1024 * 1024;
/** With many devices the window grows, so that their tablets do not get tiny. */
const ROWS_PER_DEVICE = 200;
const LARGEST_WINDOW_BYTES = 256 * 1024 * 1024;
/** Between two slices of a long array, the event loop gets a turn. */
const SLICE_BYTES = 512 * 1024;
/** Checking keeps no bytes to count, so it looks at the clock after each step of this size. */
const CHECK_STEP_BYTES = 8 * 1024;
const CHECK_STRETCH_MS = 4;
const DEVICES_BETWEEN_TURNS = 100;

const NO_ROWS = new Int32Array(0);

/** Whether reading a row twice costs more than fresh memory for it. */
function isDearToRead({ codec, definition: { fields }, rules }: Model): boolean {
  return !codec.check || rules.others !== null || fields.some(({ transformed }) => transformed);
}

/** Checks every row of a list before any is sent. */
export class ArrayInsert {
  readonly length: number;
  readonly buffer: RowBuffer;
  private readonly reading: ListReading;
  private readonly firstRow: unknown;
  /** The rows that the first reading may capture. */
  private readonly firstWindow: number;
  /** The next row to capture. */
  private position = 0;
  private isChecked = false;
  /** For each row that was only checked, the number of its device. */
  private deviceOf = NO_ROWS;
  private readonly deviceNames: string[] = [];

  /** Captures the list at once if one window holds it. */
  constructor(
    private readonly target: WriteTarget,
    private readonly rows: RowList,
  ) {
    const fits = rows.length <= target.rowsIn(WINDOW_BYTES);
    const most = fits || isDearToRead(target.model) ? target.rowsIn(LARGEST_WINDOW_BYTES) : 0;
    this.length = rows.length;
    this.firstRow = rows.length > 0 ? rows.at(0) : undefined;
    this.firstWindow = Math.min(rows.length, most);
    // One record more, in which the rows behind the window are checked.
    this.buffer = target.newBuffer(this.firstWindow + 1);
    this.reading = { rows, codec: target.model.codec, buffer: this.buffer, issues: [] };
    if (fits) this.capture(rows.length, WINDOW_BYTES);
    if (this.position === this.length) this.refuseIssues();
  }

  get isCaptured(): boolean {
    return this.buffer.length === this.length;
  }

  /** Fills the first window, and checks the rows behind it. */
  async checkRest(signal: AbortSignal | undefined): Promise<void> {
    const { buffer, length, reading, target } = this;
    const turn = (): Promise<void> => new Promise(setImmediate).then(() => throwIfAborted(signal));
    const room = isDearToRead(target.model) ? LARGEST_WINDOW_BYTES : WINDOW_BYTES;
    while (this.position < this.firstWindow && buffer.byteLength < room) {
      this.capture(this.firstWindow, buffer.byteLength + SLICE_BYTES);
      await turn();
    }
    const step = target.rowsIn(CHECK_STEP_BYTES);
    const deviceOf = (this.deviceOf = new Int32Array(this.position < length ? length : 0));
    buffer.discardsTexts = true;
    for (let row = this.position; row < length; await turn()) {
      this.refuseChange();
      const until = performance.now() + CHECK_STRETCH_MS;
      do checkRows(reading, row, (row = Math.min(row + step, length)), deviceOf);
      while (row < length && performance.now() < until);
      this.nameDevices();
      if (reading.issues.length >= MAX_ISSUES) break;
    }
    buffer.discardsTexts = false;
    this.refuseIssues();
    this.isChecked = true;
  }

  job(): WriteJob {
    const { buffer, target } = this;
    if (this.isCaptured) return rowsJob(target.shape, buffer);
    return { deviceNames: this.deviceNames, requests: (pace) => this.windows(pace) };
  }

  /** As they are found, since naming very many at once would hold up the event loop. */
  private nameDevices(): void {
    const { buffer, deviceNames, target } = this;
    for (const keys of buffer.deviceKeys.slice(deviceNames.length))
      deviceNames.push(target.shape.deviceName(keys));
  }

  private *windows(pace: BatchLimits): Iterable<WriteRequest | null> {
    const { buffer, deviceNames, target } = this;
    const captured = (): Iterable<WriteRequest> =>
      rowRequests(target.shape, buffer, byDevice(target.shape, buffer, deviceNames), pace);
    const wanted = deviceNames.length * ROWS_PER_DEVICE * target.recordBytes;
    const within = (bytes: number): number => Math.min(Math.max(bytes, WINDOW_BYTES), LARGEST_WINDOW_BYTES);
    const windowRows = target.rowsIn(within(wanted));
    const bytesWithTexts = within(2 * wanted);
    yield* captured();
    while (this.position < this.length) {
      const end = Math.min(this.position + windowRows, this.length);
      buffer.truncate(0);
      if (yield* this.spread(end, pace)) continue;
      buffer.reserveRows(end - this.position);
      while (this.position < end && buffer.byteLength < bytesWithTexts) {
        this.capture(end, buffer.byteLength + SLICE_BYTES);
        this.refuseIssues();
        yield null;
      }
      yield* captured();
    }
  }

  /** Writes the rows up to `end` straight into their requests. False, with nothing sent, if they need more care. */
  private *spread(end: number, pace: BatchLimits): Generator<WriteRequest | null, boolean> {
    const { buffer, deviceNames, deviceOf, position, rows } = this;
    const { model, shape } = this.target;
    if (!model.codec.spread || !Array.isArray(rows)) return false;
    const devices = countedByDevice(shape, buffer, deviceNames, deviceOf.subarray(position, end));
    const tablets = new OpenTablets(shape, buffer.deviceKeys.length);
    for (const plan of rowRequests(shape, buffer, devices, pace)) {
      tablets.add(plan);
      if (plan.devices.length > DEVICES_BETWEEN_TURNS) yield null;
    }
    const step = this.target.rowsIn(SLICE_BYTES);
    for (let from = position; from < end; from += step) {
      this.refuseChange();
      if (!spreadRows(this.reading, from, Math.min(from + step, end), deviceOf, tablets)) {
        tablets.release();
        return false;
      }
      yield null;
    }
    this.position = end;
    yield* tablets.requests();
    return true;
  }

  /** Captures the rows up to `end`, or fewer once the buffer has `maxBytes`. */
  private capture(end: number, maxBytes: number): void {
    const { reading, position } = this;
    const last = Math.min(end, position + this.target.rowsIn(maxBytes - this.buffer.byteLength));
    this.refuseChange();
    const hasTexts = this.target.model.layout.sized.length > 0;
    this.position = captureRows(reading, position, last, hasTexts ? maxBytes : Infinity);
    if (reading.issues.length >= MAX_ISSUES) this.refuseIssues();
  }

  private refuseChange(): void {
    const { rows, length } = this;
    if (rows.length === length && (length === 0 || Object.is(rows.at(0), this.firstRow))) return;
    throw new ArgumentError(
      'The array was changed during its insert. Leave a long one alone until the call resolves.',
    );
  }

  private refuseIssues(): void {
    const ending = this.isChecked ? 'The row was changed while its array was being sent.' : undefined;
    const { issues } = this.reading;
    if (issues.length > 0) throw this.target.invalid(issues.slice(0, MAX_ISSUES), ending);
  }
}
