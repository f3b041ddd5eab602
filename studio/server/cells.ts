import { toJson } from '../../src/index.js';
import { type Cell, LIMITS } from '../protocol.js';
import type { Row, StudioModel } from './studio-model.js';

/** Epoch nanoseconds of a value of the model's time. */
function nanosOf({ definition }: StudioModel, time: unknown): bigint {
  if (typeof time !== 'bigint') return BigInt(Number(time)) * 1_000_000n;
  return definition.time.unit === 'us' ? time * 1000n : time;
}

/** Epoch milliseconds, with a fraction if the model's time is finer. */
export function millisOf(model: StudioModel, time: unknown): number {
  return typeof time === 'bigint' ? Number(nanosOf(model, time) / 1000n) / 1000 : Number(time);
}

/** ISO text with every stored digit, or the plain number of a time that is too far out for a `Date`. */
function timeCell(model: StudioModel, time: unknown): Cell {
  const nanos = nanosOf(model, time);
  const rest = ((nanos % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const iso: string | null = new Date(Number((nanos - rest) / 1_000_000n)).toJSON();
  const digits = String(rest)
    .padStart(6, '0')
    .replace(/(?:000)+$/, '');
  return iso?.replace('Z', `${digits}Z`) ?? String(time);
}

export function shortened(text: string): string {
  return text.length > LIMITS.cell ? `${text.slice(0, LIMITS.cell)}…` : text;
}

export function cellsOf(model: StudioModel, row: Row): Cell[] {
  return model.columns.map(({ property, role }) => {
    const value = row[property];
    if (value == null) return null;
    if (role === 'time') return timeCell(model, value);
    const cell = toJson(value) as Cell;
    // A key stays whole, because the page sends it back.
    return typeof cell === 'string' && role !== 'key' ? shortened(cell) : cell;
  });
}
