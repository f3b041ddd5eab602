import type { InferredType, ModelClass } from './declare/declaration.js';

/** A class together with what `iotdb-orm generate` learnt from its source. Only that command writes these. */
export interface GeneratedModel<T extends object = object> {
  readonly target: ModelClass<T>;
  /** The version of the codec's calling convention. Code of any other is set aside and made anew. */
  readonly format: number;
  /** The properties that the code was written for, to notice a class that has changed since. */
  readonly shape: readonly string[];
  /** By property. */
  readonly inferred: Readonly<Record<string, InferredType>>;
  // `generate --codecs` writes the code. Otherwise it is a function without a parameter, which is never called:
  // the codec is then compiled on `connect`, or is the generic one.
  readonly codec: (runtime: never) => unknown;
}
