import { ServerError } from '../../core/errors.js';
import { serverSays } from '../../core/server/server-text.js';
import { StatusCode } from '../../core/server/status-codes.js';
import { orIfRefused } from './result-blocks.js';

/** The server reserves memory for each device and column of a statement before it runs it. */
export function isTooLarge(error: unknown): error is ServerError {
  return (
    error instanceof ServerError &&
    (error.status === StatusCode.NoQueryMemory || serverSays(error, 'noQueryMemory'))
  );
}

/** The batches of `source`; or, if the server refuses it as too large before giving any, those of `smaller`. */
export function orIfTooLarge<B>(
  source: AsyncIterable<B>,
  smaller: (refusal: ServerError) => AsyncIterable<B>,
): AsyncIterable<B> {
  return orIfRefused(source, isTooLarge, smaller);
}
