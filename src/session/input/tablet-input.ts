import { DATA_TYPES, dataTypeById, expected, type DataType } from '../../core/data/data-type.js';
import { ColumnCategory, type EncodedTablet } from '../../wire/encoded-tablet.js';
import { encodeTablet, isNativeArray, type TabletColumn } from '../../wire/tablet-encoder.js';
import { checkIndex, checkList, checkText, refuse } from './arguments.js';
import { BitMap } from './bit-map.js';
import { Tablet } from './tablet.js';

/** Where a tablet goes: to a plain device, to an aligned one, or to a table of the session's database. */
export type TabletTarget = 'plain' | 'aligned' | 'table';

function checkCells(
  type: DataType,
  { cells, isNull }: TabletColumn,
  rows: number,
  argument: string,
  nullable = true,
): void {
  // A plain array may simply end where its trailing nulls begin.
  if (cells.length < rows && !(nullable && Array.isArray(cells))) {
    refuse(argument, `its length is ${cells.length}, but rowSize is ${rows}`);
  }
  if (isNativeArray(type.id, cells)) return;
  for (let row = 0; row < rows; row++) {
    const cell = cells[row];
    if (nullable && (cell === null || cell === undefined || isNull?.(row))) continue;
    const problem = type.check(cell);
    if (problem) refuse(`${argument}, row ${row}`, problem);
  }
}

/** Checks a user's tablet whole, and encodes a copy. `device` overrides the tablet's own. */
export function encodeUserTablet(
  tablet: Tablet,
  argument: string,
  target: TabletTarget,
  device?: string,
): EncodedTablet {
  if (!(tablet instanceof Tablet)) refuse(argument, expected('a Tablet', tablet));
  const schemas = tablet.getSchemas();
  const rows = checkIndex(tablet.rowSize, `${argument}.rowSize`, tablet.getMaxRowNumber() + 1);
  const name = checkText(device ?? tablet.deviceId, `${argument}.deviceId`);
  if (target === 'table' && name.includes('.')) {
    refuse(argument, "a table's name must come without its database, which is that of the session");
  }
  if (target !== 'table' && schemas.some((schema) => schema.category !== undefined)) {
    refuse(argument, 'a tablet with column categories is for a table; insert it through a TableSession');
  }
  const times = `${argument}.timestamps`;
  checkCells(DATA_TYPES.INT64, { cells: checkList(tablet.timestamps, times) }, rows, times, false);
  checkList(tablet.values, `${argument}.values`, ['schemas', schemas.length]);

  const columns = schemas.map((schema, at): TabletColumn => {
    const label = `${argument}, column ${schema.name}`;
    const bitMap = tablet.bitMaps?.[at];
    if (bitMap && !(bitMap instanceof BitMap))
      refuse(`${argument}.bitMaps[${at}]`, expected('a BitMap', bitMap));
    const column = {
      cells: checkList(tablet.values[at], label),
      isNull: bitMap ? (row: number) => bitMap.isMarked(row) : undefined,
    };
    checkCells(dataTypeById(schema.type)!, column, rows, label);
    return column;
  });
  const categories = schemas.map((schema) => schema.category ?? ColumnCategory.FIELD);
  const schema = {
    measurements: schemas.map((it) => it.name),
    types: schemas.map((it) => it.type),
    aligned: target === 'aligned',
    table: target === 'table' ? { database: '', categories } : undefined,
  };
  return encodeTablet(name, schema, rows, tablet.timestamps, columns);
}
