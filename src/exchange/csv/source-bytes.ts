import { createReadStream } from 'node:fs';
import { describeValue } from '../../core/input/describe-value.js';
import { isUint8Array } from '../../core/input/value-kind.js';
import { refuseOption } from './import-options.js';

/** Rows are made for one chunk at a time, so its size bounds the memory in use. */
export const CHUNK_BYTES = 64 * 1024;

export type Chunks = AsyncIterable<unknown> | Iterable<unknown>;

export function openSource(source: unknown): Chunks {
  if (typeof source === 'string' && /[\r\n]/.test(source))
    refuseOption('a string is the path of a file. For CSV text, pass [text]');
  if (typeof source === 'string' || source instanceof URL)
    return createReadStream(source, { highWaterMark: CHUNK_BYTES });
  if (isUint8Array(source)) return [source];
  if (typeof source === 'object' && source && (Symbol.asyncIterator in source || Symbol.iterator in source))
    return source as Chunks;
  return refuseOption(`expected the path of a file or a stream, got ${describeValue(source)}`);
}

/** The source's chunks as copies of bounded size. Text becomes UTF-8. */
export async function* sourceBytes(source: Chunks): AsyncGenerator<Buffer> {
  let halfPair = '';
  for await (let chunk of source) {
    if (typeof chunk === 'string') {
      const text = halfPair + chunk;
      halfPair = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : '';
      chunk = Buffer.from(text.slice(0, text.length - halfPair.length));
    }
    if (!isUint8Array(chunk)) refuseOption(`the stream must give bytes or text, got ${describeValue(chunk)}`);
    for (let at = 0; at < chunk.length; at += CHUNK_BYTES)
      yield Buffer.from(chunk.subarray(at, at + CHUNK_BYTES));
  }
  if (halfPair) yield Buffer.from(halfPair);
}
