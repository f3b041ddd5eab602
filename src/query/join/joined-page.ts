import { blankValues } from '../../dialect/reading/result-blocks.js';
import type { KeyValues } from '../../model/declare/definition.js';
import { type Column, storedCell } from '../../wire/column.js';
import type { Output } from '../input/properties.js';
import { type KeyedPage, outputsOf, type PlannedQuery } from '../plan-reader.js';
import type { WritableValues } from '../result/page.js';
import type { JoinSpec } from './join-spec.js';

/** The right rows of one left page. */
export interface Matches {
  readonly outputs: readonly Output[];
  /** One for each output. */
  readonly columns: readonly Column[];
  /** For each left row, the position of its right row in `columns`; -1 if it has none. */
  readonly positions: Int32Array;
}

/** Makes the row at a position of columns that hold a query's outputs. */
function rowMaker(query: PlannedQuery, columns: readonly Column[]): (at: number) => object {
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
  let last = -1;
  return (at) => {
    for (let key = 0; key < keyCount && at !== last; key++)
      keys[key] = outputs[key]!.read(columns[key]!.values[at] as string | bigint);
    last = at;
    codec.hydrate(keys as KeyValues, times, fields, at, at + 1, made);
    return made.pop()!;
  };
}

/** The cells of a column at some positions, with a null for each -1. */
function gathered({ type }: Output, column: Column, positions: Int32Array): Column {
  const [values, nulls] = [blankValues(type, positions.length), new Uint8Array(positions.length)];
  positions.forEach((position, row) => {
    if (position === -1 || column.nulls?.[position] === 1) nulls[row] = 1;
    else (values as WritableValues)[row] = column.values[position];
  });
  return { values, nulls: nulls.includes(1) ? nulls : null, constant: false };
}

/** A page whose rows gain the join's property, and whose columns gain the right side's. */
export function joinedPage(
  { name, leftOn, right }: JoinSpec,
  page: KeyedPage,
  { outputs, columns, positions }: Matches,
): KeyedPage {
  const width = page.outputs.length;
  return {
    length: page.length,
    outputs: [...page.outputs, ...outputs],
    release: page.release,
    column: (at) =>
      at < width ? page.column(at) : gathered(outputs[at - width]!, columns[at - width]!, positions),
    keyColumn: (at) => page.keyColumn(1 + leftOn.length + at),
    appendRows(out) {
      const start = out.length;
      page.appendRows(out);
      // Each row gets an object of its own. A shared one would be faster, but a change to it would show in other rows.
      const rowAt = rowMaker(right, columns);
      for (let row = 0; row < positions.length; row++) {
        const at = positions[row]!;
        (out[start + row] as Record<string, unknown>)[name] = at === -1 ? null : rowAt(at);
      }
    },
  };
}
