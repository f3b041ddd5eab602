import type { QuirkId } from '../../src/core/server/quirks.js';

/**
 * Raw SQL, or calls of the native API. `expand` replaces the placeholders, which SQL may hold too: `$database`,
 * `$name` for a name of this reproduction's own, and `$path` for `$database.$name`.
 */
export type Step = (session: any, expand: (text: string) => string) => Promise<any>;

/** An outcome is the message of the server's error, or the rows: commas between cells, spaces between rows. */
export interface Reproduction {
  readonly setUp: readonly (string | Step)[];
  readonly query: string | Step;
  /** The outcome without the quirk. */
  readonly right: string | RegExp;
  /** The outcome with it. */
  readonly wrong: string | RegExp;
  /** The quirk is a race, so a server that has it may still give the right outcome. */
  readonly intermittent?: true;
}

export type Reproductions = Partial<Record<QuirkId, Reproduction>>;

/** The length of a time partition. */
export const WEEK = 604_800_000;

/** Devices move to a new region only when they fill more than its share of the server's 1000 slots. */
export const MANY = [...Array(700).keys()];
