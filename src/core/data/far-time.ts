import type { Precision } from './precision.js';

/** About 3,000 years from 1970; in nanoseconds, a little short of where the server's arithmetic overflows. */
const FAR: Readonly<Record<Precision, bigint>> = { ms: 10n ** 14n, us: 10n ** 17n, ns: 9n * 10n ** 18n };

/** No bound this far out may reach the server (quirk:far-time). */
export function isFarTime(ticks: bigint, precision: Precision): boolean {
  return ticks > FAR[precision] || ticks < -FAR[precision];
}
