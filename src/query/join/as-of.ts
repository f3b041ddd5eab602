// An as-of join takes the left rows a chunk at a time, and merges each chunk with the right rows of its devices and its
// span of time. So the left rows keep their order, whatever it is, and memory follows the chunk.
import { TIME } from '../../dialect/filter/operands.js';
import { blankValues } from '../../dialect/reading/result-blocks.js';
import type { KeyValues } from '../../model/declare/definition.js';
import { type Column, storedCell } from '../../wire/column.js';
import type { Output } from '../input/properties.js';
import { type KeyedPage, outputsOf, type PlannedQuery, type PlanReader } from '../plan-reader.js';
import type { WritableValues } from '../result/page.js';
import { JoinChunk } from './join-chunk.js';
import type { JoinSpec } from './join-spec.js';
import { RightRows } from './right-rows.js';

const CHUNK_ROWS = 65_536;
/** Bounds a chunk of wide rows, and of pages that a filter in the client has left nearly empty. */
const CHUNK_PAGES = 256;

async function* inChunks(pages: AsyncIterable<KeyedPage>): AsyncGenerator<KeyedPage[]> {
  const chunk: KeyedPage[] = [];
  let rows = 0;
  for await (const page of pages) {
    rows += page.length;
    if (chunk.push(page) < CHUNK_PAGES && rows < CHUNK_ROWS) continue;
    yield chunk.splice(0);
    rows = 0;
  }
  if (chunk.length > 0) yield chunk;
}

/** Makes the row at a position of columns that hold a query's outputs. */
function rowMaker(query: PlannedQuery, columns: readonly Column[]): (at: number) => unknown {
  const outputs = outputsOf(query);
  if (query.plan.select || query.plan.summary) {
    const blank = Object.fromEntries(outputs.map(({ property }) => [property, null]));
    return (at) => {
      const row: Record<string, unknown> = { ...blank };
      outputs.forEach(
        ({ property, type, read }, output) => (row[property] = read(storedCell(type, columns[output]!, at))),
      );
      return row;
    };
  }
  const { codec, definition } = query.model;
  const keyCount = definition.keys.length;
  const [times, fields] = [columns[keyCount]!.values as BigInt64Array, columns.slice(keyCount + 1)];
  const [keys, made]: [unknown[], object[]] = [[], []];
  return (at) => {
    for (let key = 0; key < keyCount; key++)
      keys[key] = outputs[key]!.read(columns[key]!.values[at] as string | bigint);
    codec.hydrate(keys as KeyValues, times, fields, at, at + 1, made);
    return made.pop();
  };
}

/** The cells of a column at some positions, with a null for each -1. */
function gathered({ type }: Output, column: Column, positions: Int32Array): Column {
  const [values, nulls] = [blankValues(type, positions.length), new Uint8Array(positions.length)];
  positions.forEach((position, row) => {
    if (position === -1 || column.nulls![position] === 1) nulls[row] = 1;
    else (values as WritableValues)[row] = column.values[position];
  });
  return { values, nulls: nulls.includes(1) ? nulls : null, constant: false };
}

/** A reader whose rows gain the join's property, and whose columns gain the right side's under that prefix. */
export function joinedReader(readLeft: PlanReader, spec: JoinSpec): PlanReader {
  const { name, leftOn } = spec;
  const rightOutputs = outputsOf(spec.right).map((output) => ({
    ...output,
    property: `${name}.${output.property}`,
  }));
  const right = new RightRows(spec);
  return (plan, operands) => {
    const left = readLeft(plan, [TIME, ...leftOn, ...operands]);
    return {
      statements: [...left.statements, ...right.whole.statements],
      async *pages(options) {
        for await (const pages of inChunks(left.pages(options))) {
          const chunk = new JoinChunk(pages, spec, rightOutputs);
          await right.addTo(chunk, options);
          chunk.finish();
          const makeRow = rowMaker(spec.right, chunk.columns);
          const width = pages[0]!.outputs.length;
          const outputs = [...pages[0]!.outputs, ...rightOutputs];
          let end = 0;
          for (const page of pages) {
            const matches = chunk.matches.subarray(end, (end += page.length));
            yield {
              ...page,
              outputs,
              column: (at) =>
                at < width ? page.column(at) : gathered(outputs[at]!, chunk.columns[at - width]!, matches),
              keyColumn: (at) => page.keyColumn(1 + leftOn.length + at),
              appendRows(out) {
                const start = out.length;
                page.appendRows(out);
                for (let row = 0; row < matches.length; row++) {
                  const match = matches[row]!;
                  (out[start + row] as Record<string, unknown>)[name] = match === -1 ? null : makeRow(match);
                }
              },
            };
          }
        }
      },
    };
  };
}
