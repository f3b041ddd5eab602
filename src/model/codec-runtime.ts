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

/** One column of a result, as emitted code reads it. */
export interface CodecColumn {
  readonly values: ArrayLike<unknown>;
  readonly nulls: Uint8Array | null;
}

/** Checks and stores some of a wide model's fields in the record at `at`. */
export type EncoderPart = (row: Readonly<Record<string, unknown>>, sink: RecordSink, at: number) => boolean;

/** What emitted code provides. */
export interface CompiledCodec {
  /**
   * Takes the rows that are plainly right. For any other it returns false, and the generic codec decides.
   * `guess` is the number that the row's device probably has, or -1.
   */
  encode(row: Readonly<Record<string, unknown>>, sink: RecordSink, guess: number): boolean;
  /**
   * Passes over the rows from `from` on that `encode` would take, keeping only the number of each one's device.
   * Gives the position of the first other row, or `to`. Absent where it would save little.
   */
  check?(rows: readonly unknown[], from: number, to: number, sink: RecordSink, deviceOf: Int32Array): number;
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
