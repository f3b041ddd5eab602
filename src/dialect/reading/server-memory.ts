import { ServerError } from '../../core/errors.js';
import { orIfRefused } from './result-blocks.js';

/** The server reserves memory for each device and column of a statement before it runs it. */
const NOT_ENOUGH_MEMORY = 719;

/** In a table, `sum` can outgrow one of its arrays when a statement has more than 1,024 groups. */
const TOO_MANY_GROUPS = 'BigArrays.segment';

export function isTooLarge(error: unknown): error is ServerError {
  return (
    error instanceof ServerError &&
    (error.status === NOT_ENOUGH_MEMORY || error.message.includes(TOO_MANY_GROUPS))
  );
}

/** The batches of `reading`; or, if the server refuses it as too large before giving any, those of `smaller`. */
export function orIfTooLarge<B>(
  reading: AsyncIterable<B>,
  smaller: (refusal: ServerError) => AsyncIterable<B>,
): AsyncIterable<B> {
  return orIfRefused(reading, isTooLarge, smaller);
}
