// The calling convention of emitted code. Generated files are compiled against these types, so members may be
// added but never changed. A new convention takes a new CODEC_FORMAT.

/** One level for each key; the last holds the devices' numbers. */
export type DeviceTree = Map<unknown, DeviceTree & number>;

/** Where emitted code writes a row: views of one block of memory. Positions count 32-bit words. */
export interface RecordSink {
  readonly i32: Int32Array;
  readonly i64: BigInt64Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  readonly u8: Uint8Array;
  readonly devices: DeviceTree;
  /** By device number. */
  readonly deviceKeys: readonly (readonly unknown[])[];
  /** Starts a record and gives its position. The views may have been replaced. */
  begin(): number;
  /** Keeps the record. */
  commit(device: number, anyNull: boolean): void;
  /** The device's number, or -1 when the keys are not valid. */
  addDevice(keys: readonly unknown[]): number;
  putText(word: number, text: string): boolean;
  putBytes(word: number, bytes: Uint8Array): boolean;
}

/** Tablets that have a place for each row to come. Their columns are in a record's order, and big-endian. */
export interface TabletSink {
  /** By device: the tablet of the row last claimed, which begins at byte `start` and has `total` rows. */
  readonly tabletOf: readonly { readonly view: DataView; readonly start: number; readonly total: number }[];
  /** The position of the device's next row in its tablet. Emitted code stops at a negative one. */
  claim(device: number, ticks: number): number;
  /** `setBigInt64`, which V8 does not optimise. */
  setLong(view: DataView, at: number, value: bigint): void;
  /** Takes a bit for each field that is null in the row just claimed. False when they all are. */
  markNulls(device: number, row: number, nulls: number): boolean;
}

/** One column of a result, as emitted code reads it. */
export interface CodecColumn {
  readonly values: ArrayLike<unknown>;
  readonly nulls: Uint8Array | null;
}

/** Checks and stores some of a wide model's fields in the record at `at`. */
export type EncoderPart = (row: Readonly<Record<string, unknown>>, sink: RecordSink, at: number) => boolean;

/** A caller's array. Whether its items are objects at all is still to be tested. */
export type UncheckedRows = readonly (Readonly<Record<string, unknown>> | null | undefined)[];

/** What emitted code provides. */
export interface CompiledCodec {
  /** Takes the rows that are plainly right. For any other it returns false, and the generic codec decides. */
  encode(row: Readonly<Record<string, unknown>>, sink: RecordSink): boolean;
  /**
   * Notes the device of each row from `from` on that is plainly right, and gives the position of the first other,
   * or `to`. Absent for wide models and `bigint` times.
   */
  check?(rows: UncheckedRows, from: number, to: number, sink: RecordSink, deviceOf: Int32Array): number;
  /** Brings the rows' numbers into the processor's cache. What it returns only keeps V8 from skipping that. */
  touch?(rows: UncheckedRows, from: number, to: number): number;
  /** Writes checked rows into their tablets, and stops as `check` does. Absent, with `touch`, also for texts. */
  spread?(
    rows: UncheckedRows,
    from: number,
    to: number,
    sink: RecordSink,
    deviceOf: Int32Array,
    tablets: TabletSink,
  ): number;
  hydrate(
    keys: readonly unknown[],
    times: BigInt64Array,
    columns: readonly CodecColumn[],
    from: number,
    to: number,
    out: unknown[],
  ): void;
}

/** What `connect` hands to the code that `iotdb-orm generate` wrote. Nothing else needs it. */
export interface CodecRuntime {
  /** The range that a numeric field's rules leave open. Fields go by their position. */
  min(field: number): number;
  max(field: number): number;
  /** Whether a row meets the rules that are no ranges; `null` without any. */
  readonly otherRules: ((row: object) => boolean) | null;
  /** The times, in milliseconds, that the server takes and whose ticks are safe integers. There may be none. */
  readonly millis: { readonly earliest: number; readonly latest: number; readonly ticksPerMilli: number };
  /** Checks and stores the time of the record at `at`. */
  readonly putTime: (sink: RecordSink, at: number, value: unknown) => boolean;
  /** Gives a function that converts, checks and stores a field in the record at `at`. */
  writer(field: number): (sink: RecordSink, at: number, value: unknown) => boolean;
  readonly timeAt: (times: BigInt64Array, row: number) => unknown;
  /** Gives a function that converts a field's cell. */
  reader(field: number): (cell: unknown) => unknown;
  /** Makes a constructor of instances from a function that assigns their properties. */
  rowClass(
    assign: (this: Record<string, unknown>, ...values: unknown[]) => void,
  ): new (...values: unknown[]) => object;
  /** Each returns its argument, and so gives emitted code its types. */
  part(part: EncoderPart): EncoderPart;
  codec(codec: CompiledCodec): CompiledCodec;
}
