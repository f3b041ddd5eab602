// The models and rows that queries.ts reads.
import { type Client, column, defineDevice } from 'iotdb-orm';
import { fieldsOf } from './clients/workload.js';

export type Storage = 'tree' | 'table';

export const DATABASE = 'daily';
export const DAY = 86_400_000;
/** A midnight, and the start of one of the server's week-long partitions. */
export const START = 1_700_092_800_000;
/** The rows of `long` with a power above this are the 100 of one incident. */
export const ALARM = 5000;

const ARRAYS = { DOUBLE: Float64Array, FLOAT: Float32Array, INT32: Int32Array, BOOLEAN: Uint8Array };
const ROWS_PER_INSERT = 100_000;
const PLAIN = fieldsOf('plain');
const WIDE = Object.fromEntries(Array.from({ length: 100 }, (_, at) => [at ? `f${at}` : 'power', 'DOUBLE']));

/** Each device has a row a second. */
export const DATA_SETS = {
  long: { fields: PLAIN, devices: 1, rows: 2_000_000 },
  wide: { fields: WIDE, devices: 1, rows: 100_000 },
  few: { fields: PLAIN, devices: 200, rows: 20 },
  fleet: { fields: PLAIN, devices: 2000, rows: 20 },
  many: { fields: PLAIN, devices: 20_000, rows: 20 },
};
export type DataSet = keyof typeof DATA_SETS;

export function modelOf(storage: Storage, name: DataSet) {
  const fields = Object.entries(DATA_SETS[name].fields).map(([field, type]) => [field, column.field(type)]);
  return defineDevice(storage === 'tree' ? `root.${DATABASE}.${name}` : { database: DATABASE, table: name }, {
    id: column.key(),
    time: column.time('ms'),
    ...Object.fromEntries(fields),
  });
}

function valueAt(type: string, row: number): number {
  if (type === 'BOOLEAN') return row % 2;
  return row >= 1_234_500 && row < 1_234_600 ? ALARM + 1 + (row % 100) : ((row * 7919) % 10_007) / 7;
}

export async function fill(db: Client, model: ReturnType<typeof modelOf>, name: DataSet): Promise<void> {
  const { fields, devices, rows } = DATA_SETS[name];
  for (let from = 0; from < rows; from += ROWS_PER_INSERT) {
    const positions = Array.from({ length: Math.min(ROWS_PER_INSERT, rows - from) }, (_, at) => from + at);
    const columns = Object.entries(fields).map(([field, type]) => [
      field,
      type === 'INT64'
        ? BigInt64Array.from(positions, BigInt)
        : new ARRAYS[type](positions.map((row) => valueAt(type, row))),
    ]);
    const shared = {
      ...Object.fromEntries(columns),
      time: Float64Array.from(positions, (row) => START + row * 1000),
    };
    for (let device = 0; device < devices; device++)
      await db.repository(model).insertColumns({ ...shared, id: `d${device}` });
  }
}
