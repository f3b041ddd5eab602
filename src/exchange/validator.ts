import type { ParseOptions } from './parse-options.js';
import type { RowParser } from './row-parser.js';

/** The row, or what is wrong with the input. */
export type ValidatorResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly string[] }[] };

/** A Standard Schema, version 1, whose output is a row. Hono, tRPC and others take it as a validator. */
export interface RowValidator<T> {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: 'iotdb-orm';
    readonly validate: (value: unknown) => ValidatorResult<T>;
    /** For type inference only. */
    readonly types?: { readonly input: unknown; readonly output: T };
  };
}

export function rowValidator<T extends object>(parser: RowParser<T>, options: ParseOptions): RowValidator<T> {
  function validate(value: unknown): ValidatorResult<T> {
    const parsed = parser.tryParse(value, options);
    if ('row' in parsed) return { value: parsed.row };
    return {
      issues: parsed.problems.map(({ property, message }) => ({ message, path: property ? [property] : [] })),
    };
  }
  return { '~standard': { version: 1, vendor: 'iotdb-orm', validate } };
}
