// The steps of format 1. Users' files hold these names and meanings, so none of them changes.
import type { StorageKind } from '../../model/declare/definition.js';

/** What a reviewer reads. */
interface Described {
  readonly description: string;
  readonly losesData?: true;
  /** Only a hand-written step runs these as they stand. The others work out what is left to do from the server. */
  readonly sql: readonly string[];
}

/** Creates or extends the model at a place, as `push` does. */
export interface PushStep extends Described {
  readonly kind: 'push';
  readonly model: string;
}

/** A key's value: that of a key of the source, by its property, or the same for all rows. */
export type KeySource = { readonly from: string } | { readonly value: string | null };

/** Creates the model at `to`, copies the rows of the one at `from`, compares them, and removes the one at `from`. */
export interface MoveStep extends Described {
  readonly kind: 'move';
  readonly from: string;
  readonly to: string;
  /** One for each key of `to`. */
  readonly keys: readonly KeySource[];
  /** For each field of `to` that has a history, its stored name in `from`. Other fields of `from` are lost. */
  readonly fields: Readonly<Record<string, string>>;
}

/** Copies one field to another of the same model, compares them, and drops the first. */
export interface RenameFieldStep extends Described {
  readonly kind: 'rename-field';
  readonly model: string;
  readonly from: string;
  readonly to: string;
}

export interface DropFieldStep extends Described {
  readonly kind: 'drop-field';
  readonly model: string;
  readonly field: string;
}

export interface DropModelStep extends Described {
  readonly kind: 'drop-model';
  readonly model: string;
}

export interface SqlStep extends Described {
  readonly kind: 'sql';
  readonly dialect: StorageKind;
}

export type Step = PushStep | MoveStep | RenameFieldStep | DropFieldStep | DropModelStep | SqlStep;

/** In hand-written SQL, stands for `<namespace>_`, or for nothing without a namespace. */
export const NAMESPACE_PLACEHOLDER = '{{namespace}}';
