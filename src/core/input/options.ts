// The one check of what callers pass as options, filters and other objects of named values: each is used or refused.
import { describeValue } from './describe-value.js';
import { ArgumentError } from '../errors.js';
import { didYouMean } from './similar-name.js';
import { isAbortSignal, isPlainObject, isThenable } from './value-kind.js';

type ErrorClass = new (message: string) => Error;

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The enumerable keys. Of what a class or a prototype provides, methods count only if they are `known`. */
function keysOf(value: Record<string, unknown>, known: readonly string[]): string[] {
  const keys = new Set(known.filter((key) => key in value && !(key in Object.prototype)));
  for (const key in value) {
    if (Object.hasOwn(value, key) || typeof value[key] !== 'function') keys.add(key);
  }
  return [...keys];
}

/** Whether it inherits a method or a getter from anything but `Object`. */
function hasBehaviour(value: object): boolean {
  if (isPlainObject(value)) return false;
  const prototype: object = Object.getPrototypeOf(value);
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return (
    members.some(
      ([key, member]) => key !== 'constructor' && (member.get || typeof member.value === 'function'),
    ) || hasBehaviour(prototype)
  );
}

/**
 * The named values of an object, or `undefined` if it is not data. An instance of a class counts as data (a DTO, a
 * configuration) unless it has methods and none of the `known` keys: reading a `Map`, a query or a promise as an empty
 * object would drop what the caller meant.
 */
export function dataEntries(value: unknown, known: readonly string[] = []): [string, unknown][] | undefined {
  if (!isRecord(value) || isThenable(value) || isAbortSignal(value) || Symbol.iterator in value)
    return undefined;
  const keys = keysOf(value, known);
  if (hasBehaviour(value) && !keys.some((key) => known.includes(key))) return undefined;
  return keys.map((key) => [key, value[key]]);
}

/** Why `options` is not an object with only `known` keys, or `undefined`. */
export function optionsProblem(options: unknown, known: readonly string[]): string | undefined {
  if (isAbortSignal(options) && known.includes('signal')) return 'give the signal as { signal }';
  const entries = dataEntries(options, known);
  if (!entries) return `the options must be an object of plain data, got ${describeValue(options)}`;
  for (const [name, value] of entries) {
    if (!known.includes(name)) {
      return `there is no option '${name}'${didYouMean(name, known)}; the options are ${known.join(', ') || 'none'}`;
    }
    if (isThenable(value)) return `${name} is a promise; await it first`;
    if (name === 'signal' && value != null && !isAbortSignal(value)) {
      return `signal must be an AbortSignal, got ${describeValue(value)}`;
    }
  }
  return undefined;
}

/** Refuses what `optionsProblem` finds, and gives a plain copy. `where` names the call or the option. */
export function checkOptions(
  options: unknown,
  known: readonly string[],
  where: string,
  Refusal: ErrorClass = ArgumentError,
): Record<string, unknown> {
  const problem = optionsProblem(options, known);
  if (problem) throw new Refusal(`${where}: ${problem}.`);
  return Object.fromEntries(dataEntries(options, known)!);
}

/** The signal of a call whose only option is `signal`. */
export function signalOption(options: unknown, where: string, Refusal?: ErrorClass): AbortSignal | undefined {
  if (options === undefined || options === null) return undefined;
  return (checkOptions(options, ['signal'], where, Refusal).signal ?? undefined) as AbortSignal | undefined;
}

/**
 * Refuses arguments past the `count` that a function takes. Pass it `arguments`. The index and list that `map` and
 * `forEach` add to a callback's argument are let through.
 */
export function checkArgumentCount(
  given: ArrayLike<unknown>,
  count: number,
  where: string,
  Refusal: ErrorClass = ArgumentError,
): void {
  if (given.length === 3 && Array.isArray(given[2]) && Object.is(given[2][given[1] as number], given[0]))
    return;
  for (let at = count; at < given.length; at++) {
    if (given[at] === undefined) continue;
    const takes = count === 0 ? 'no arguments' : count === 1 ? 'one argument' : `${count} arguments`;
    throw new Refusal(`${where} takes ${takes}, but argument ${at + 1} is ${describeValue(given[at])}.`);
  }
}

export function positiveInteger(value: unknown, option: string): number {
  if (Number.isSafeInteger(value) && (value as number) > 0) return value as number;
  throw new ArgumentError(`${option} must be a whole number above 0.`);
}
