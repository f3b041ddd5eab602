import { randomBytes } from 'node:crypto';

/** Part of every name of this run. A database or template whose name holds it is dropped at the end. */
export const RUN_ID = `r${randomBytes(4).toString('hex')}`;

let issued = 0;

/** A name that no other test or run uses, and that needs no quoting if `prefix` needs none. */
export function uniqueName(prefix: string): string {
  return `${prefix}_${RUN_ID}_${++issued}`;
}

/** The tree database that the tests of this run share, each under a unique path. */
export const TREE_DATABASE = `root.tree_${RUN_ID}`;

/** The table database that the tests of this run share. Whoever needs it first creates it. */
export const TABLE_DATABASE = `table_${RUN_ID}`;
