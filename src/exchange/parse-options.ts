import { ArgumentError } from '../core/errors.js';
import { checkOptions } from '../core/input/options.js';
import { zoneNamed } from '../query/time/zone.js';

/** Options of `parse` and `validator`. */
export interface ParseOptions {
  /** What a number as a time counts since 1970. @default the unit of `@Time`; for a `Date`, numbers are refused */
  timeUnit?: 's' | 'ms' | 'us' | 'ns';
  /** The zone of times without an offset, such as `'Europe/Berlin'`. @default the client's; else they are refused */
  zone?: string;
  /** Which instant a local time means when a change of the clocks repeats or skips it. @default it is refused */
  disambiguation?: 'earlier' | 'later';
  /** What to do with a property or column that the model does not have. @default 'reject' */
  unknown?: 'reject' | 'ignore';
}

export const PARSE_OPTIONS = ['timeUnit', 'zone', 'disambiguation', 'unknown'];

/** An option's value, which must be left out or be one of `choices`. */
export function choiceOf<const C extends string>(
  options: Record<string, unknown>,
  option: string,
  choices: readonly C[],
  call: string,
): C | undefined {
  const value = options[option];
  if (value === undefined || choices.includes(value as C)) return value as C | undefined;
  const listed = choices.map((choice) => `'${choice.replace('\t', '\\t')}'`).join(', ');
  throw new ArgumentError(`${call}: ${option} must be one of ${listed}.`);
}

/** Checks the values of options whose names have been checked. */
export function parseSettings(
  options: Record<string, unknown>,
  clientZone: string | undefined,
  call: string,
): ParseOptions {
  const { zone = clientZone } = options;
  if (zone !== undefined && typeof zone !== 'string')
    throw new ArgumentError(`${call}: zone must be a string, such as 'Europe/Berlin' or '+08:00'.`);
  try {
    if (zone !== undefined) zoneNamed(zone);
  } catch (error) {
    throw new ArgumentError(`${call}: ${(error as Error).message}`);
  }
  return {
    zone,
    timeUnit: choiceOf(options, 'timeUnit', ['s', 'ms', 'us', 'ns'], call),
    disambiguation: choiceOf(options, 'disambiguation', ['earlier', 'later'], call),
    unknown: choiceOf(options, 'unknown', ['reject', 'ignore'], call),
  };
}

export function checkParseOptions(
  given: unknown,
  clientZone: string | undefined,
  call: string,
): ParseOptions {
  return parseSettings(given == null ? {} : checkOptions(given, PARSE_OPTIONS, call), clientZone, call);
}
