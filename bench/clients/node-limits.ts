// What no client on Node can go below, whatever the server does.
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Findings } from './commands.js';
import { rowMaker, type Workload } from './workload.js';

const ROWS_BETWEEN_TURNS = 10_000;
/** A plain row as the only one in a record of the spool. */
const SPOOLED_ROW_BYTES = 87;

/** The same kinds of value as a plain row has, each stored once. */
class PlainRow {
  [property: string]: unknown;

  constructor(n: number) {
    const level = n + 0.5;
    this.id = 'd0';
    this.time = 2 ** 40 + n;
    this.power = level;
    this.energy = level + 1;
    this.volts = level + 2;
    this.amps = level + 3;
    this.rpm = level + 4;
    this.pitch = level + 5;
    this.heading = level + 6;
    this.status = n;
    this.counter = BigInt(n);
    this.online = n % 2 === 0;
  }
}

/** V8 learns to make long-lived literals in its old space. It never does that for instances, which it copies there. */
export async function keepObjects(workload: Workload, asInstances: boolean): Promise<Findings> {
  const makeRow = asInstances ? (n: number) => new PlainRow(n) : rowMaker(workload);
  const rows = [];
  for (let n = 0; n < workload.rows; n++) {
    rows.push(makeRow(n));
    if (n % ROWS_BETWEEN_TURNS === 0) await setImmediate();
  }
  return { rows: rows.length };
}

/** One write to a file for each row, which a spool needs when each row is awaited. */
export function appendEach({ rows }: Workload): void {
  const directory = mkdtempSync(join(tmpdir(), 'bench-appends-'));
  const file = openSync(join(directory, 'rows'), 'wx');
  const bytes = Buffer.alloc(SPOOLED_ROW_BYTES, 1);
  for (let row = 0; row < rows; row++) writeSync(file, bytes, 0, bytes.length, row * bytes.length);
  closeSync(file);
  rmSync(directory, { recursive: true });
}
