const SMALLEST_NORMAL = 2 ** -126;
/** The powers of ten that a double holds exactly. */
const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

function rounded(value: number, digits: number, exponent: number): number {
  const scale = POWERS[digits - 1 - exponent];
  return scale ? Math.round(value * scale) / scale : Number(value.toPrecision(digits));
}

/** The decimal with the fewest digits that gives the same 32-bit float: 8.6 for 8.600000381469727. */
export function shortestFloat(float: number): number {
  if (float === 0 || !Number.isFinite(float)) return float;
  const size = Math.abs(float);
  const exponent = Math.floor(Math.log10(size));
  // A normal float keeps any six digits, so a shorter decimal shows as trailing zeros.
  for (let digits = size < SMALLEST_NORMAL ? 1 : 6; digits <= 9; digits++) {
    const nearest = rounded(float, digits, exponent);
    if (Math.fround(nearest) === float) return nearest;
    // Floats are twice as far apart above a power of two, so the decimal above may fit where the nearest does not.
    const above = rounded(float * (1 + 2 ** -26), digits, exponent);
    if (Math.fround(above) === float) return above;
  }
  return float;
}
