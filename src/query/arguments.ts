import { QueryError } from '../core/errors.js';
import { checkOptions } from '../core/options.js';
import type { CallOptions } from '../session/executor.js';

/** `checkOptions`, refusing with a `QueryError`. */
export function checkQueryOptions(
  options: unknown,
  known: readonly string[],
  where: string,
): Record<string, unknown> {
  return checkOptions(options, known, where, QueryError);
}

export function checkCallOptions(options: unknown = {}, where: string): CallOptions {
  if (options instanceof AbortSignal) throw new QueryError(`${where}: give the signal as { signal }.`);
  return checkQueryOptions(options, ['signal'], where);
}

export function checkCount(value: unknown, least: number, where: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
  throw new QueryError(`${where} must be a whole number, ${least} or more.`);
}
