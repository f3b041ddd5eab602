/** Names the first option that is not among `known`, since a misspelt one would pass unnoticed. */
export function unknownOptionProblem(options: object, known: readonly string[]): string | undefined {
  const stranger = Object.keys(options).find((name) => !known.includes(name));
  if (stranger === undefined) return undefined;
  return `there is no option '${stranger}'; the options are ${known.join(', ') || 'none'}`;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
