/** The unit in which a server counts time. A count of them is called ticks. */
export type Precision = 'ms' | 'us' | 'ns';

export const NANOS_PER_TICK: Readonly<Record<Precision, bigint>> = { ms: 1_000_000n, us: 1_000n, ns: 1n };

/** The latest time that a server of each precision takes in a write. */
export const LATEST_TICK: Readonly<Record<Precision, bigint>> = {
  ms: 10n ** 13n,
  us: 10n ** 16n,
  ns: 2n ** 63n - 1n,
};

/** The same instant in another unit, or `undefined` when that unit is too coarse to hold it. */
export function rescale(ticks: bigint, from: Precision, to: Precision): bigint | undefined {
  if (from === to) return ticks;
  const nanos = ticks * NANOS_PER_TICK[from];
  return nanos % NANOS_PER_TICK[to] === 0n ? nanos / NANOS_PER_TICK[to] : undefined;
}
