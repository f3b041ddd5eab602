import { DATA_TYPES } from '../../core/data/data-type.js';
import { LITTLE_ENDIAN } from '../../wire/byte-order.js';
import type { FieldDefinition, ModelDefinition } from '../declare/definition.js';

/** Where the halves of a 64-bit integer lie among its two 32-bit words. */
export const LOW_WORD = LITTLE_ENDIAN ? 0 : 1;
export const HIGH_WORD = 1 - LOW_WORD;

/** One field's place in a record. */
export interface Slot {
  readonly field: FieldDefinition;
  /** The field's position in the definition, which is also its null bit. */
  readonly index: number;
  /** In bytes from the record's start. */
  readonly offset: number;
}

/**
 * A row as a record of fixed size, in the machine's byte order: the time, 8-byte values, 4-byte values, for each
 * text or BLOB its start and length in the buffer's heap, a null bit for each field, then a byte for each boolean.
 * Grouping by width keeps every value aligned, here and in the tablets made from it.
 */
export interface RowLayout {
  /** In the definition's order. */
  readonly slots: readonly Slot[];
  readonly wide: readonly Slot[];
  readonly narrow: readonly Slot[];
  readonly flags: readonly Slot[];
  /** Texts and BLOBs, which are either `texts` or `attributes`. */
  readonly sized: readonly Slot[];
  readonly texts: readonly Slot[];
  readonly attributes: readonly Slot[];
  /** The first word of the null bits, and how many words they take. */
  readonly nullWord: number;
  readonly nullWords: number;
  /** The last of those words in a row without any value. */
  readonly allNull: number;
  /** 32-bit words in a record; always even. */
  readonly words: number;
}

export function rowLayout({ fields }: Pick<ModelDefinition, 'fields'>): RowLayout {
  const slots: Slot[] = [];
  let offset = 8;
  const place = (width: number): Slot[] =>
    fields.flatMap((field, index) => {
      if (DATA_TYPES[field.type].width !== width) return [];
      slots[index] = { field, index, offset };
      offset += width || 8;
      return [slots[index]];
    });

  const [wide, narrow, sized] = [place(8), place(4), place(0)];
  const nullWord = offset / 4;
  const nullWords = Math.ceil(fields.length / 32);
  offset += nullWords * 4;
  const flags = place(1);
  return {
    slots,
    wide,
    narrow,
    flags,
    sized,
    texts: sized.filter(({ field }) => field.role === 'field'),
    attributes: sized.filter(({ field }) => field.role === 'attribute'),
    nullWord,
    nullWords,
    allNull: (-1 >>> -fields.length) | 0,
    words: Math.ceil(offset / 8) * 2,
  };
}

/** Stores a safe integer as 64 bits, without making a `bigint`. `at` counts words. */
export function putSafeInteger(words: Int32Array, at: number, value: number): void {
  words[at + LOW_WORD] = value;
  words[at + HIGH_WORD] = Math.floor(value / 2 ** 32);
}

/** Reads 64 bits as a number, which is exact up to 2^53. `at` counts words. */
export function integerAt(words: Int32Array, at: number): number {
  return words[at + HIGH_WORD]! * 2 ** 32 + (words[at + LOW_WORD]! >>> 0);
}
