import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';

/** Sends CSV as fast as the browser takes it. A query that cannot start gives an error, and not a broken file. */
export async function download(
  c: Context<{ Bindings: HttpBindings }>,
  name: string,
  chunks: AsyncIterable<string | Buffer>,
): Promise<Response> {
  const iterator = chunks[Symbol.asyncIterator]();
  let first: IteratorResult<string | Buffer> | undefined = await iterator.next();
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const { done, value } = first ?? (await iterator.next());
        first = undefined;
        if (done) controller.close();
        else controller.enqueue(Buffer.from(value));
      } catch (error) {
        if (!c.req.raw.signal.aborted) console.error(`A download failed: ${(error as Error).message}`);
        // The status is sent already, so only a broken connection tells the browser that the file is incomplete.
        c.env.outgoing.destroy();
      }
    },
    cancel: async () => void (await iterator.return?.()),
  });
  return c.body(body, 200, {
    'Content-Type': 'text/csv; charset=utf-8',
    'Content-Disposition': `attachment; filename="${name.replace(/\W+/g, '_')}.csv"`,
    // Without it, the adapter reads ahead to find a length.
    'Transfer-Encoding': 'chunked',
  });
}
