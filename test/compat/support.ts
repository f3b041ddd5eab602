import { isAtLeast } from '../support/capabilities.js';

/** Skips the enclosing suite on a server older than the first with its feature. */
export function needsVersion(least: string): void {
  before(async function () {
    if (!(await isAtLeast(least))) this.skip();
  });
}

/** Rows of one device whose `power` equals their time. */
export const rowsOf = (id: string, ...times: number[]) => times.map((time) => ({ id, time, power: time }));

export const plain = (rows: object[]) => rows.map((row) => ({ ...row }));
