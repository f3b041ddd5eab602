import type * as Arrow from 'apache-arrow';
import { unpackDate } from '../../core/data/calendar-date.js';
import { QueryError } from '../../core/errors.js';
import type { Column } from '../../wire/column.js';
import { wholeColumn } from './page.js';
import type { Output } from '../input/properties.js';
import { DAY_MS } from '../time/zone.js';

type Library = typeof Arrow;

/** One output of a whole result, still in the pieces that it came in. */
export interface CollectedColumn {
  readonly output: Output;
  readonly pieces: readonly Column[];
}

export async function loadArrow(): Promise<Library> {
  try {
    return await import('apache-arrow');
  } catch (error) {
    throw new QueryError('toArrow() needs the package apache-arrow. Run `npm install apache-arrow`.', {
      cause: error,
    });
  }
}

/** Arrow's bitmaps have the lowest bit first. */
function bitsWhere(bytes: Uint8Array, wanted: 0 | 1): Uint8Array {
  const bits = new Uint8Array(Math.ceil(bytes.length / 8));
  bytes.forEach((byte, row) => byte === wanted && (bits[row >> 3]! |= 1 << (row & 7)));
  return bits;
}

function vectorOf(arrow: Library, { type, time }: Output, { values, nulls }: Column): Arrow.Vector {
  const fixed = (arrowType: Arrow.DataType, data: unknown): Arrow.Vector => {
    const nullBitmap = nulls && bitsWhere(nulls, 0);
    return arrow.makeVector(
      arrow.makeData({ type: arrowType, length: values.length, nullBitmap, data } as never),
    );
  };
  const varying = (arrowType: Arrow.Utf8 | Arrow.Binary): Arrow.Vector =>
    arrow.vectorFromArray(
      (values as unknown[]).map((value, row) => (nulls?.[row] ? null : value)),
      arrowType,
    );
  switch (type) {
    case 'BOOLEAN':
      return fixed(new arrow.Bool(), bitsWhere(values as Uint8Array, 1));
    case 'INT32':
      return fixed(new arrow.Int32(), values);
    case 'FLOAT':
      return fixed(new arrow.Float32(), values);
    case 'DOUBLE':
      return fixed(new arrow.Float64(), values);
    case 'DATE': {
      const days = (values as Int32Array).map((packed) => Date.parse(unpackDate(packed)) / DAY_MS);
      return fixed(new arrow.DateDay(), days);
    }
    case 'INT64':
    case 'TIMESTAMP': {
      const { MILLISECOND: ms, MICROSECOND: us, NANOSECOND: ns } = arrow.TimeUnit;
      return fixed(
        time ? new arrow.Timestamp({ ms, us, ns }[time.precision], 'UTC') : new arrow.Int64(),
        values,
      );
    }
    default:
      return varying(type === 'BLOB' ? new arrow.Binary() : new arrow.Utf8());
  }
}

/** Each column has the type and the values that the server stores; transforms are not applied. */
export function toArrowTable(arrow: Library, columns: readonly CollectedColumn[]): Arrow.Table {
  const vectors = columns.map(({ output, pieces }) => [
    output.property,
    vectorOf(arrow, output, wholeColumn(output.type, pieces)),
  ]);
  return new arrow.Table(Object.fromEntries(vectors) as Record<string, Arrow.Vector>);
}
