import type { KeyValues } from '../../model/declare/definition.js';
import type { Column } from '../../wire/column.js';
import type { Run } from '../contract/read-dialect.js';

/** Cuts a block wherever one of the columns that name the device changes. */
export function deviceRuns(
  length: number,
  naming: readonly Column[],
  keysAt: (row: number) => KeyValues,
): Run[] {
  const varying = naming.filter((column) => !column.constant);
  const runs: Run[] = [];
  for (let from = 0; from < length;) {
    let to = varying.length === 0 ? length : from + 1;
    while (to < length && sameCells(varying, from, to)) to++;
    runs.push({ keys: keysAt(from), from, to });
    from = to;
  }
  return runs;
}

function sameCells(columns: readonly Column[], a: number, b: number): boolean {
  for (const { values, nulls } of columns) {
    if (values[a] !== values[b] || (nulls !== null && nulls[a] !== nulls[b])) return false;
  }
  return true;
}

/** The stretches of the runs whose rows pass the test. */
export function keepRows(runs: readonly Run[], test: (row: number, keys: KeyValues) => boolean): Run[] {
  const kept: Run[] = [];
  for (const { keys, from, to } of runs) {
    for (let row = from; row < to; row++) {
      const start = row;
      while (row < to && test(row, keys)) row++;
      if (row > start) kept.push({ keys, from: start, to: row });
    }
  }
  return kept;
}
