import type { ArgumentError } from '../../core/errors.js';
import { checkArgumentCount } from '../../core/input/options.js';

type Method = (this: unknown, ...given: unknown[]) => unknown;

/** Java's `sorted` flag only says that the rows are in order already, so it changes no result. */
const TAKES_SORTED_FLAG = /^(?:test)?insert\w*(?:Tablets?|OfOneDevice)$/i;
const WRITES = /^(?:insert|testInsert|create|delete|set|unset|drop)/;

/**
 * Makes each method of a class refuse arguments past its last parameter, such as a `{ signal }` that it cannot honour.
 * `counts` is for methods whose `length` leaves out a default or a rest parameter; `Infinity` exempts one.
 */
export function refuseSurplusArguments(
  { prototype }: { prototype: object },
  how: 'reject' | 'throw',
  counts: Readonly<Record<string, number>> = {},
): void {
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    const method = member.value as Method | undefined;
    if (name === 'constructor' || typeof method !== 'function' || counts[name] === Infinity) continue;
    const count = counts[name] ?? method.length;
    const takesSortedFlag = TAKES_SORTED_FLAG.test(name);
    const checked: Method = function (...given) {
      if (takesSortedFlag && given.length > 1 && typeof given.at(-1) === 'boolean') given.pop();
      try {
        checkArgumentCount(given, count, name);
      } catch (error) {
        if (how === 'throw') throw error;
        if (WRITES.test(name)) (error as ArgumentError).outcome = 'none';
        return Promise.reject(error);
      }
      return method.apply(this, given);
    };
    Object.defineProperty(prototype, name, {
      value: Object.defineProperty(checked, 'name', { value: name }),
    });
  }
}
