export const LOCAL_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const clocks = new Map<string, Intl.DateTimeFormat>();

function clockOf(timeZone: string): Intl.DateTimeFormat {
  if (!clocks.has(timeZone))
    clocks.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
  return clocks.get(timeZone)!;
}

export function isZone(zone: string): boolean {
  try {
    return Boolean(clockOf(zone));
  } catch {
    return false;
  }
}

/** Milliseconds by which the zone's clocks are ahead of UTC at that time. */
function offsetAt(time: number, zone: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(clockOf(zone).format(time)) ?? [];
  return (sign === '-' ? -1 : 1) * (+hours * HOUR + +minutes * MINUTE + +seconds * 1000);
}

/** What the zone's clocks show, as `2025-01-31T23:59:59.999`. */
export function wallTime(time: number, zone: string): string {
  return new Date(time + offsetAt(time, zone)).toISOString().slice(0, -1);
}

/** The inverse of `wallTime`. NaN for text that is no time. */
export function fromWallTime(text: string, zone: string): number {
  const wall = Date.parse(`${text}Z`);
  return Number.isNaN(wall) ? NaN : wall - offsetAt(wall - offsetAt(wall, zone), zone);
}

/** Takes epoch milliseconds or ISO text, whose digits beyond the millisecond are kept. */
export function timeText(time: number | string, zone: string): string {
  const millis = new Date(time).getTime();
  if (Number.isNaN(millis)) return String(time);
  const finer = /\.\d{3}(\d+)Z$/.exec(String(time))?.[1] ?? '';
  return (wallTime(millis, zone) + finer).replace('T', ' ').replace(/\.000$/, '');
}

const UNITS = [
  [365 * DAY, 'y'],
  [DAY, 'd'],
  [HOUR, 'h'],
  [MINUTE, 'min'],
] as const;

/** In its largest whole unit, such as `3 min`. */
export function durationText(millis: number): string {
  const [size, unit] = UNITS.find(([size]) => millis >= size) ?? [1000, 's'];
  return `${Math.floor(millis / size)} ${unit}`;
}
