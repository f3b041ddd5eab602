// What is written and read. JavaClient.java and python_client.py make the plain rows by the same formulas.

export type Variant = 'plain' | 'table' | 'date' | 'text' | 'nulls' | 'shuffled' | 'wide';

export interface Workload {
  readonly variant: Variant;
  readonly rows: number;
  readonly devices: number;
}

export type FieldType = 'BOOLEAN' | 'INT32' | 'INT64' | 'FLOAT' | 'DOUBLE' | 'TEXT';

export type Row = { id: string; time: number | Date; status: number } & Record<string, unknown>;

export const DATABASE = 'bench';
export const TABLE = 'readings';
export const PATH = `root.${DATABASE}.${TABLE}`;

/** The start of one of the server's week-long partitions, so that all rows fall into one. */
const FIRST_TIME = 1_700_092_800_000;
const STEP_MS = 10;
export const WIDE_FIELDS = 500;

const PLAIN_FIELDS = {
  power: 'DOUBLE',
  energy: 'DOUBLE',
  volts: 'DOUBLE',
  amps: 'DOUBLE',
  rpm: 'FLOAT',
  pitch: 'FLOAT',
  heading: 'FLOAT',
  status: 'INT32',
  counter: 'INT64',
  online: 'BOOLEAN',
} as const;
const TEXT_NAMES = ['source', 'message', 'trace', 'place'];
const WIDE_NAMES = Array.from({ length: WIDE_FIELDS - 1 }, (_, at) => `sensor${at}`);

/** Every variant has `status`, never null: its count and its sum check what was written or read. */
export function fieldsOf(variant: Variant): Readonly<Record<string, FieldType>> {
  const all = (names: string[], type: FieldType) => Object.fromEntries(names.map((name) => [name, type]));
  if (variant === 'text') return { status: 'INT32', ...all(TEXT_NAMES, 'TEXT') };
  if (variant === 'wide') return { status: 'INT32', ...all(WIDE_NAMES, 'DOUBLE') };
  return PLAIN_FIELDS;
}

export function statusSum(rows: number): number {
  const rest = rows % 1000;
  return ((rows - rest) / 1000) * 499_500 + (rest * (rest - 1)) / 2;
}

/** The first time after all rows. */
export function endTime({ rows, devices }: Workload): number {
  return FIRST_TIME + (rows / devices) * STEP_MS;
}

export function middleTime(workload: Workload): number {
  return (FIRST_TIME + endTime(workload)) / 2;
}

function plainRow(n: number, id: string, time: number | Date): Row {
  const level = ((n * 7919) % 10_007) / 7;
  return {
    id,
    time,
    power: level,
    energy: level + 1,
    volts: level + 2,
    amps: level + 3,
    rpm: level + 4,
    pitch: level + 5,
    heading: level + 6,
    status: n % 1000,
    counter: BigInt(n),
    online: n % 2 === 0,
  };
}

/** A third of the nine other fields, so 30% of all cells, in a pattern that no branch predictor learns. */
function withNulls(row: Row, n: number): Row {
  Object.keys(PLAIN_FIELDS).forEach((name, at) => {
    if (name !== 'status' && scramble(n * 10 + at) % 3 === 0) row[name] = null;
  });
  return row;
}

/** Through JSON, as rows reach a gateway, which also leaves each string flat. About 160 bytes of text. */
function textRow(n: number, id: string, time: number): Row {
  const row = {
    id,
    time,
    status: n % 1000,
    source: `gateway-${n % 50}.north.example`,
    message: `Pitch controller ${n % 3} reported a deviation of ${n % 977} steps from its set point`,
    trace: scramble(n).toString(16).padStart(32, '0'),
    place: `Süderlügum 风电场 ${n % 12}`,
  };
  return JSON.parse(JSON.stringify(row)) as Row;
}

function wideRow(n: number, id: string, time: number): Row {
  const row: Row = { id, time, status: n % 1000 };
  WIDE_NAMES.forEach((name, at) => (row[name] = (((n + at) * 7919) % 10_007) / 7));
  return row;
}

function scramble(n: number): number {
  const mixed = Math.imul(n ^ (n >>> 16), 0x45d9f3b);
  return Math.imul(mixed ^ (mixed >>> 16), 0x45d9f3b) >>> 8;
}

/** Makes row `n`. The devices take turns, so the rows are interleaved by time. */
export function rowMaker({ variant, devices }: Workload): (n: number) => Row {
  const ids = Array.from({ length: devices }, (_, device) => `d${device}`);
  return (n) => {
    const id = ids[n % devices]!;
    const time = FIRST_TIME + Math.floor(n / devices) * STEP_MS;
    if (variant === 'text') return textRow(n, id, time);
    if (variant === 'wide') return wideRow(n, id, time);
    const row = plainRow(n, id, variant === 'date' ? new Date(time) : time);
    return variant === 'nulls' ? withNulls(row, n) : row;
  };
}

export function* generateRows(workload: Workload): Generator<Row> {
  const makeRow = rowMaker(workload);
  for (let n = 0; n < workload.rows; n++) yield makeRow(n);
}

/** Shuffled rows are made in the order in which they come, as they would be if they arrived so. */
export function allRows(workload: Workload): Row[] {
  const order = Array.from({ length: workload.rows }, (_, n) => n);
  if (workload.variant === 'shuffled') order.sort((a, b) => scramble(a) - scramble(b));
  return order.map(rowMaker(workload));
}

/** Each device's rows, in time order. */
export function* rowsByDevice(workload: Workload): Generator<Row[]> {
  const makeRow = rowMaker(workload);
  for (let device = 0; device < Math.min(workload.devices, workload.rows); device++) {
    const rows: Row[] = [];
    for (let n = device; n < workload.rows; n += workload.devices) rows.push(makeRow(n));
    yield rows;
  }
}
