import { QueryError } from '../../core/errors.js';
import { checkArgumentCount, checkOptions, signalOption } from '../../core/input/options.js';
import type { CallOptions } from '../../session/executor.js';

/** `checkOptions`, refusing with a `QueryError`. */
export function checkQueryOptions(
  options: unknown,
  known: readonly string[],
  where: string,
): Record<string, unknown> {
  return checkOptions(options, known, where, QueryError);
}

export function checkCallOptions(options: unknown, where: string): CallOptions {
  return { signal: signalOption(options, where, QueryError) };
}

/** `checkArgumentCount`, refusing with a `QueryError`. */
export function checkQueryArguments(given: ArrayLike<unknown>, count: number, where: string): void {
  checkArgumentCount(given, count, where, QueryError);
}

/** The options of a call that takes nothing else. Pass it `arguments`. */
export function terminalOptions(given: ArrayLike<unknown>, where: string): CallOptions {
  checkQueryArguments(given, 1, where);
  return checkCallOptions(given[0], where);
}

export function checkCount(value: unknown, least: number, where: string): number {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= least) return value;
  throw new QueryError(`${where} must be a whole number, ${least} or more.`);
}
