// An as-of join keeps the left rows' order, whatever it is. Where they are a long run of one device in time order, it merges
// them with one stream of that device's right rows. It takes other rows a chunk at a time, and merges each chunk with the
// right rows of its devices and its span of time.
import { TIME } from '../../dialect/filter/operands.js';
import type { CallOptions } from '../../session/executor.js';
import { type KeyedPage, outputsOf, type PlanReader } from '../plan-reader.js';
import { DeviceMerge, DeviceRun } from './device-merge.js';
import { JoinChunk, rowCount } from './join-chunk.js';
import type { JoinSpec } from './join-spec.js';
import { joinedPage } from './joined-page.js';
import { RightRows } from './right-rows.js';

const CHUNK_ROWS = 65_536;
/** Bounds a chunk of wide rows, and of pages that a filter in the client has left nearly empty. */
const CHUNK_PAGES = 256;
/** A shorter run does not repay the two statements of its own stream. */
const LONG_RUN = 32_768;

/** A reader whose rows gain the join's property, and whose columns gain the right side's under that prefix. */
export function joinedReader(readLeft: PlanReader, spec: JoinSpec): PlanReader {
  const outputs = outputsOf(spec.right).map((output) => ({
    ...output,
    property: `${spec.name}.${output.property}`,
  }));
  const right = new RightRows(spec);

  async function* joinChunk(pages: readonly KeyedPage[], options: CallOptions): AsyncGenerator<KeyedPage> {
    const chunk = new JoinChunk(pages, spec, outputs);
    await right.addTo(chunk, options);
    chunk.finish();
    let end = 0;
    for (const page of pages) {
      const positions = chunk.matches.subarray(end, (end += page.length));
      yield joinedPage(spec, page, { outputs, columns: chunk.columns, positions });
    }
  }

  async function* join(pages: AsyncIterable<KeyedPage>, options: CallOptions): AsyncGenerator<KeyedPage> {
    const run = new DeviceRun(spec);
    const waiting: KeyedPage[] = [];
    let merge: DeviceMerge | undefined;
    try {
      for await (const page of pages) {
        if (!run.add(page)) {
          await merge?.close();
          merge = undefined;
        }
        waiting.push(page);
        if (run.length >= LONG_RUN && right.canNarrow) {
          const own = waiting.splice(-run.pageCount);
          if (waiting.length > 0) yield* joinChunk(waiting.splice(0), options);
          const start = own[0]!.keyColumn(0).values[0] as bigint;
          merge ??= new DeviceMerge(spec, outputs, right.from(start, run.on, options));
          for (const each of own) yield joinedPage(spec, each, await merge.match(each));
        } else if (waiting.length >= CHUNK_PAGES || rowCount(waiting) >= CHUNK_ROWS) {
          yield* joinChunk(waiting.splice(0), options);
        }
      }
    } finally {
      await merge?.close();
    }
    if (waiting.length > 0) yield* joinChunk(waiting, options);
  }

  return (plan, operands) => {
    const left = readLeft(plan, [TIME, ...spec.leftOn, ...operands]);
    return {
      statements: [...left.statements, ...right.whole.statements],
      pages: (options) => join(left.pages(options), options),
    };
  };
}
