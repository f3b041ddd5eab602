import { DATA_TYPES } from '../../core/data/data-type.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { Slot } from '../../model/record/row-layout.js';
import type { TabletSchema } from '../../wire/encoded-tablet.js';

/** Room in a request for its envelope and a device's name. */
const REQUEST_OVERHEAD = 4096;
/** A column's name length, type, category, bitmap flag and first bitmap byte. */
const COLUMN_OVERHEAD = 16;

/** What the tablets of one model have in common. */
export class TabletShape {
  /** The fields, widest first, so that every number in a tablet is aligned. */
  readonly columns: readonly Slot[];
  /** Bytes that each row takes, without those of its texts and device columns. */
  readonly rowBytes: number;
  /** Bytes that each tablet takes beside its rows. */
  readonly tabletBytes: number;
  /** A row's time and values of fixed width. */
  readonly numberBytes: number;
  readonly deviceName: (keys: KeyValues) => string;
  private readonly schemas = new Map<string, TabletSchema>();
  private plain: TabletSchema | undefined;

  constructor(readonly model: BoundModel) {
    const { definition, layout, dialect } = model;
    const named = [...definition.fields, ...definition.keys];
    this.columns = [...layout.wide, ...layout.narrow, ...layout.flags, ...layout.texts];
    this.numberBytes = this.columns.reduce((sum, { field }) => sum + DATA_TYPES[field.type].width, 8);
    this.rowBytes = this.numberBytes + layout.texts.length * 4 + Math.ceil(named.length / 8);
    this.tabletBytes = named.reduce(
      (sum, { name }) => sum + Buffer.byteLength(name) * 2 + COLUMN_OVERHEAD,
      0,
    );
    this.deviceName = dialect.writes.deviceNamer(definition);
  }

  /** `rowBytes` for a device that has these cells of its own. */
  rowBytesWith(cells: readonly Buffer[]): number {
    return cells.reduce((sum, cell) => sum + cell.length, this.rowBytes);
  }

  /** The bytes that a request of this size has for the rows of one tablet. */
  roomIn(maxFrameSize: number): number {
    return maxFrameSize - REQUEST_OVERHEAD - this.tabletBytes;
  }

  schema(attributes: readonly Slot[], columns = this.columns): TabletSchema {
    if (attributes.length === 0 && columns === this.columns) return (this.plain ??= this.lookUp([], columns));
    return this.lookUp(attributes, columns);
  }

  private lookUp(attributes: readonly Slot[], columns: readonly Slot[]): TabletSchema {
    const { definition, dialect } = this.model;
    const key = [...columns, ...attributes].map(({ index }) => index).join();
    let schema = this.schemas.get(key);
    if (!schema) {
      if (this.schemas.size >= 256) this.schemas.clear();
      const fieldsOf = (some: readonly Slot[]): Slot['field'][] => some.map(({ field }) => field);
      schema = dialect.writes.tabletSchema(definition, fieldsOf(columns), fieldsOf(attributes));
      this.schemas.set(key, schema);
    }
    return schema;
  }

  /** The cells that each row of a device repeats, as they lie in a tablet: its keys, where those are columns. */
  keyCells(keys: KeyValues): Buffer[] {
    return this.model.dialect.writes.keysAreColumns
      ? keys.map((key) => textCell(Buffer.from(String(key))))
      : [];
  }
}

/** Bytes behind their length. */
export function textCell(bytes: Uint8Array): Buffer {
  const cell = Buffer.allocUnsafe(4 + bytes.length);
  cell.writeInt32BE(bytes.length);
  cell.set(bytes, 4);
  return cell;
}
