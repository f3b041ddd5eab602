import { expected } from '../core/data-type.js';
import { QueryError } from '../core/errors.js';
import { isRecord, unknownOptionProblem } from '../core/options.js';
import type { CallOptions } from '../session/executor.js';

/** An object with none but the known options. `where` starts the message of a refusal. */
export function checkOptions(
  options: unknown,
  known: readonly string[],
  where: string,
): Record<string, unknown> {
  if (!isRecord(options)) throw new QueryError(`${where}: ${expected('an object of options', options)}.`);
  const problem = unknownOptionProblem(options, known);
  if (problem) throw new QueryError(`${where}: ${problem}.`);
  return options;
}

export function checkCallOptions(options: unknown = {}, where: string): CallOptions {
  if (options instanceof AbortSignal) throw new QueryError(`${where}: give the signal as { signal }.`);
  return checkOptions(options, ['signal'], where);
}

export function checkCount(value: unknown, least: number, where: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
  throw new QueryError(`${where} must be a whole number, ${least} or more.`);
}
