import { expected, type StoredValue, type TSDataType } from '../../core/data/data-type.js';
import type { CompressionType, TSEncoding } from '../../core/data/encoding.js';
import { checkArgumentCount, isRecord } from '../../core/input/options.js';
import { similarName } from '../../core/input/similar-name.js';
import {
  isBigInt64Array,
  isBigUint64Array,
  isFloat32Array,
  isFloat64Array,
} from '../../core/input/value-kind.js';
import { ColumnCategory } from '../../wire/encoded-tablet.js';
import {
  checkIndex,
  checkList,
  checkSize,
  checkText,
  dataTypeOf,
  listOf,
  memberOf,
  refuse,
  type Int64,
} from './arguments.js';
import { BitMap } from './bit-map.js';
import { refuseSurplusArguments } from './surplus-arguments.js';

/**
 * A value to write: a `boolean`; a `number` for INT32, FLOAT and DOUBLE; a `bigint` or an exact `number` for
 * INT64 and TIMESTAMP; a `string` for TEXT and STRING; `'YYYY-MM-DD'` for DATE; a `Uint8Array` for BLOB.
 * `null` and `undefined` write nothing.
 */
export type CellValue = StoredValue | null | undefined;

/** The cells of one column: a plain array or a typed one. */
export interface Cells<T = CellValue> {
  readonly length: number;
  [row: number]: T;
}

/** A column of a tablet. Any `{ name, type }` serves as one. */
export class MeasurementSchema {
  /** For a device, one path node, in backticks where SQL would need them. For a table, the bare name. */
  readonly name: string;
  /** The type of its values. */
  readonly type: TSDataType;
  /** Taken for Java's sake. An insert does not carry it. */
  readonly encoding?: TSEncoding;
  /** Taken for Java's sake. An insert does not carry it. */
  readonly compressor?: CompressionType;
  /** What the column is in a table. @default ColumnCategory.FIELD */
  readonly category?: ColumnCategory;

  constructor(name: string, type: TSDataType, encoding?: TSEncoding, compressor?: CompressionType) {
    checkArgumentCount(arguments, 4, 'new MeasurementSchema');
    this.name = name;
    this.type = type;
    this.encoding = encoding;
    this.compressor = compressor;
  }
}

const DEFAULT_ROWS = 1024;
const categoryOf = memberOf(ColumnCategory, 'ColumnCategory');

function schemaOf(schema: unknown, argument: string): MeasurementSchema {
  if (!isRecord(schema)) refuse(argument, expected('a MeasurementSchema', schema));
  // Other keys may be the caller's own, such as a unit. A near miss would turn a tag into a field.
  const misspelt = Object.keys(schema).find(
    (key) => key !== 'category' && similarName(key, ['category', 'columnCategory']),
  );
  if (misspelt && schema.category === undefined)
    refuse(argument, `there is no '${misspelt}'; did you mean 'category'?`);
  return {
    ...schema,
    name: checkText(schema.name, `${argument}.name`),
    type: dataTypeOf(schema.type, `${argument}.type`).id,
    ...(schema.category !== undefined && { category: categoryOf(schema.category, `${argument}.category`) }),
  };
}

function tableSchemas(columnNames: unknown, dataTypes: unknown, categories: unknown): MeasurementSchema[] {
  const names = listOf(columnNames, 'columnNames', checkText);
  const like = ['columnNames', names.length] as const;
  const types = listOf(dataTypes, 'dataTypes', dataTypeOf, like);
  const kinds = listOf(categories, 'columnCategories', categoryOf, like);
  return names.map((name, at) => ({ name, type: types[at]!.id, category: kinds[at] }));
}

/**
 * Rows of one device, or of one table, that share their columns. They may be in any order. Values are checked
 * and copied when the tablet is inserted, so it can be reset as soon as that call has been made.
 */
export class Tablet {
  /** The device's path, or the table's bare name. */
  deviceId: string;
  /** The number of rows that count, from the first. */
  rowSize = 0;
  /** One a row, in the server's precision. May be replaced by a `BigInt64Array`. */
  timestamps: Cells<Int64> = [];
  /** One list a column. Each may be replaced by a typed array. */
  values: Cells[];
  /** One a column, where wanted. A marked row is null whatever its cell holds. */
  bitMaps: (BitMap | null | undefined)[] | null = null;
  readonly #schemas: readonly MeasurementSchema[];
  readonly #columnByName = new Map<string, number>();
  readonly #maxRowNumber: number;

  /** An empty tablet with room for `maxRowNumber` rows, by default 1024. */
  constructor(deviceId: string, schemas: readonly MeasurementSchema[], maxRowNumber?: number);
  /** An empty tablet for a table, as Java builds it. */
  constructor(
    tableName: string,
    columnNames: readonly string[],
    dataTypes: readonly TSDataType[],
    columnCategories: readonly ColumnCategory[],
    maxRowNumber?: number,
  );
  constructor(target: string, columns: unknown, third?: unknown, categories?: unknown, fifth?: number) {
    const forTable = Array.isArray(third);
    checkArgumentCount(arguments, forTable ? 5 : 3, 'new Tablet');
    this.deviceId = checkText(target, forTable ? 'tableName' : 'deviceId');
    this.#schemas = forTable
      ? tableSchemas(columns, third, categories)
      : listOf(columns, 'schemas', schemaOf);
    this.#maxRowNumber = checkSize((forTable ? fifth : third) ?? DEFAULT_ROWS, 'maxRowNumber');
    if (this.#schemas.length === 0) refuse('schemas', 'expected at least one column');
    this.#schemas.forEach(({ name }, at) => {
      if (this.#columnByName.has(name)) refuse('schemas', `the column '${name}' is there twice`);
      this.#columnByName.set(name, at);
    });
    this.values = this.#schemas.map(() => []);
  }

  /** A full tablet of these columns. Typed arrays are not copied, and a type's own is the fastest to send. */
  static fromColumns(
    deviceId: string,
    schemas: readonly MeasurementSchema[],
    timestamps: Cells<Int64>,
    columns: readonly Cells[],
  ): Tablet {
    checkArgumentCount(arguments, 4, 'Tablet.fromColumns');
    const rows = checkList(timestamps, 'timestamps').length;
    const tablet = new Tablet(deviceId, schemas, rows);
    const columnOf = (cells: unknown, argument: string): Cells => {
      checkList(cells, argument, ['timestamps', rows]);
      return (Array.isArray(cells) ? cells.slice() : cells) as Cells;
    };
    tablet.values = listOf(columns, 'columns', columnOf, ['schemas', schemas.length]);
    tablet.timestamps = columnOf(timestamps, 'timestamps') as Cells<Int64>;
    tablet.rowSize = rows;
    return tablet;
  }

  /** The older name of {@link deviceId}. */
  get prefixPath(): string {
    return this.deviceId;
  }

  set prefixPath(path: string) {
    this.deviceId = path;
  }

  /** The columns. */
  getSchemas(): readonly MeasurementSchema[] {
    return this.#schemas;
  }

  /** The rows that fit. */
  getMaxRowNumber(): number {
    return this.#maxRowNumber;
  }

  /** The same as {@link rowSize}. */
  getRowSize(): number {
    return this.rowSize;
  }

  /** Adds a row, with one value for each column in order. */
  addRow(timestamp: Int64, values: readonly CellValue[]): void {
    checkList(values, 'values', ['schemas', this.#schemas.length]);
    const row = this.rowSize;
    if (row >= this.#maxRowNumber)
      refuse('addRow', `the tablet is full at ${row} rows; insert it, then reset it`);
    for (let column = 0; column < values.length; column++) this.#set(column, row, values[column]);
    this.addTimestamp(row, timestamp);
  }

  /** Sets a row's time, and raises `rowSize` to include that row. */
  addTimestamp(rowIndex: number, timestamp: Int64): void {
    checkIndex(rowIndex, 'rowIndex', this.#maxRowNumber);
    this.timestamps[rowIndex] = fitted(this.timestamps, timestamp, 'timestamp') as Int64;
    if (rowIndex >= this.rowSize) this.rowSize = rowIndex + 1;
  }

  /** Sets one cell. A cell that is never set is null. */
  addValue(measurement: string, rowIndex: number, value: CellValue): void {
    const column = this.#columnByName.get(measurement);
    if (column === undefined) refuse('measurement', `the tablet has no column '${measurement}'`);
    this.#set(column, checkIndex(rowIndex, 'rowIndex', this.#maxRowNumber), value);
  }

  /** Gives each column a bitmap with nothing marked. */
  initBitMaps(): void {
    this.bitMaps = this.#schemas.map(() => new BitMap(this.#maxRowNumber));
  }

  /** Empties it for reuse. Typed arrays stay in place with what they hold. */
  reset(): void {
    this.rowSize = 0;
    // In place: Java code often keeps `timestamps` and `values` in variables across resets.
    for (const cells of [this.timestamps, ...this.values]) if (Array.isArray(cells)) cells.length = 0;
    for (const bitMap of this.bitMaps ?? []) bitMap?.reset();
  }

  #set(column: number, row: number, value: CellValue): void {
    const cells = this.values[column]!;
    if (Array.isArray(cells) || (value !== null && value !== undefined)) {
      cells[row] = fitted(cells, value, this.#schemas[column]!.name);
      this.bitMaps?.[column]?.unmark(row);
    } else ((this.bitMaps ??= [])[column] ??= new BitMap(this.#maxRowNumber)).mark(row);
  }
}

/** A typed array would wrap or convert a value that does not fit, beyond the reach of any later check. */
function fitted(cells: Cells, value: CellValue, argument: string): CellValue {
  if (Array.isArray(cells)) return value;
  const holdsBigints = isBigInt64Array(cells) || isBigUint64Array(cells);
  const cell = holdsBigints && Number.isSafeInteger(value) ? BigInt(value as number) : value;
  if (typeof cell === (holdsBigints ? 'bigint' : 'number')) {
    const [kept] = new (cells.constructor as new (values: CellValue[]) => CellValue[])([cell]);
    if (kept === cell || isFloat32Array(cells) || isFloat64Array(cells)) return cell;
  }
  return refuse(argument, `the value does not fit the column's ${cells.constructor.name}`);
}

refuseSurplusArguments(Tablet, 'throw');
