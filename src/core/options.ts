import { ArgumentError } from './errors.js';

/** Names the first option that is not among `known`, since a misspelt one would pass unnoticed. */
export function unknownOptionProblem(options: object, known: readonly string[]): string | undefined {
  const stranger = Object.keys(options).find((name) => !known.includes(name));
  if (stranger === undefined) return undefined;
  return `there is no option '${stranger}'; the options are ${known.join(', ') || 'none'}`;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Refuses what is no object of options, or has an unknown one. `where` names the call or the option. */
export function checkOptions(
  options: unknown,
  known: readonly string[],
  where: string,
  Refusal: new (message: string) => Error = ArgumentError,
): Record<string, unknown> {
  if (!isRecord(options)) throw new Refusal(`${where}: the options must be an object.`);
  const problem = unknownOptionProblem(options, known);
  if (problem) throw new Refusal(`${where}: ${problem}.`);
  return options;
}

export function positiveInteger(value: unknown, option: string): number {
  if (Number.isSafeInteger(value) && (value as number) > 0) return value as number;
  throw new ArgumentError(`${option} must be a whole number above 0.`);
}
