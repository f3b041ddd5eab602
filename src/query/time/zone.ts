import { QueryError } from '../../core/errors.js';

export const DAY_MS = 86_400_000;

/** A time zone. A wall time is the epoch milliseconds of the same clock reading in UTC. */
export interface Zone {
  wallTime(instant: number): number;
  /** Of a repeated wall time, the first; for a skipped one, as much later as the clocks jumped. */
  instant(wallTime: number): number;
}

const OFFSET = /^([+-])(\d\d)(?::?([0-5]\d))?(?::([0-5]\d))?$/;

/** `'Z'` or `'+08:00'` in milliseconds. */
export function offsetMillis(text: string): number | undefined {
  if (text === 'Z') return 0;
  const [, sign, hours, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? [];
  if (!sign || Number(hours) > 18) return undefined;
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function offsetLookup(name: string): (instant: number) => number {
  const fixed = offsetMillis(name);
  if (fixed !== undefined) return () => fixed;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' });
  } catch {
    throw new QueryError(`There is no time zone '${name}'. Use a name such as 'Europe/Berlin', or '+08:00'.`);
  }
  return (instant) => offsetMillis(format.format(instant).split('GMT')[1]!.replace('−', '-') || 'Z')!;
}

const MAX_REMEMBERED_ZONES = 64;
const zones = new Map<string, Zone>();

export function zoneNamed(name: string): Zone {
  const known = zones.get(name);
  if (known) return known;
  const offsetAt = offsetLookup(name);
  const zone: Zone = {
    wallTime: (instant) => instant + offsetAt(instant),
    instant(wallTime) {
      const [before, after] = [offsetAt(wallTime - DAY_MS), offsetAt(wallTime + DAY_MS)];
      const fits = (offset: number): boolean => offsetAt(wallTime - offset) === offset;
      return wallTime - (before !== after && !fits(before) && fits(after) ? after : before);
    },
  };
  if (zones.size === MAX_REMEMBERED_ZONES) zones.clear();
  zones.set(name, zone);
  return zone;
}
