import { INT64_MAX, INT64_MIN } from '../../core/data/data-type.js';
import { isFarTime } from '../../core/data/far-time.js';
import { LATEST_TICK, type Precision } from '../../core/data/precision.js';
import { type Atom, valuesOf } from './condition.js';

export function testsFarTime(atom: Atom, precision: Precision): boolean {
  return (
    atom.operand.role === 'time' && valuesOf(atom).some((value) => isFarTime(value as bigint, precision))
  );
}

/** Whether a bound on time lies beyond all that the server takes in a write, and so passes every row. */
export function isOpenEnd(atom: Atom, precision: Precision): boolean {
  if (atom.operand.role !== 'time' || !('value' in atom)) return false;
  const ticks = atom.value as bigint;
  if (atom.op === 'lt' || atom.op === 'lte') return ticks > LATEST_TICK[precision] || ticks === INT64_MAX;
  return atom.op === 'gte' && ticks <= INT64_MIN + 1n;
}
