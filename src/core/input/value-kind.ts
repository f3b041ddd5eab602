// `instanceof` fails for values from another realm, such as Jest's sandbox or `vm.runInNewContext`. These do not.
export {
  isBigInt64Array,
  isBigUint64Array,
  isDate,
  isFloat32Array,
  isFloat64Array,
  isMap,
  isNativeError,
  isRegExp,
  isUint8Array,
} from 'node:util/types';

/** A promise, or anything else that `await` would wait for. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** An object literal, a result of `JSON.parse`, or an object without a prototype. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || (Object.getPrototypeOf(prototype) === null && 'isPrototypeOf' in prototype);
}

/** Judged by shape, since test environments and polyfills have an `AbortSignal` class of their own. */
export function isAbortSignal(value: unknown): value is AbortSignal {
  const signal = value as Partial<AbortSignal> | null | undefined;
  return typeof signal?.aborted === 'boolean' && typeof signal.addEventListener === 'function';
}
