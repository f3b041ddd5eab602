import type { BoundModel } from '../../dialect/bound-model.js';
import type { CompiledQuery, Measure } from '../../dialect/contract/read-dialect.js';
import { TIME } from '../../dialect/filter/operands.js';
import type { Cell } from '../../wire/column.js';
import { isTransformed } from '../input/transformed.js';
import { type DownsampleSpec, type Plan, rangeAndFilter } from '../plan.js';
import { Pacer } from '../rows/pacer.js';
import { EMPTY_QUERY } from '../rows/scan-rows.js';
import { closedRange } from '../time/time-range.js';
import { aggregateInParts, type GroupPart } from './aggregate-in-parts.js';
import { inBatches } from './clock-rows.js';
import { clockWindows } from './clock-windows.js';
import { windowAccumulators } from './window-accumulators.js';

/** M4: the first, last, lowest and highest point of each bucket, which draw the same line as all its points. */
export function downsampledRows(
  model: BoundModel,
  plan: Plan,
  { property, size, buckets }: DownsampleSpec,
): CompiledQuery<Cell[][]> {
  const where = `${model.definition.name}, downsample`;
  const { range, filter } = rangeAndFilter(model, plan);
  const closed = closedRange(range, where);
  if (!closed) return EMPTY_QUERY;
  const step = { unit: 'ticks', count: (closed.to - closed.from - 1n) / BigInt(buckets) + 1n } as const;
  const windows = clockWindows(
    { kind: 'clock', size: step, step, zone: undefined },
    closed,
    model.precision,
    where,
  );
  const { operand } = property;
  const extremes = ['minBy', 'maxBy'] as const;
  const measures: Measure[] = [
    { kind: 'first', operand },
    ...extremes.map((kind) => ({ kind, operand: size, companion: TIME })),
    { kind: 'last', operand },
    // The result's cells are stored values.
    ...(isTransformed(size) ? extremes.map((kind) => ({ kind, operand: size, companion: operand })) : []),
  ];
  const groupBy = plan.summary!.groupBy.map((key) => key.operand);
  const parts = aggregateInParts(model, { filter, valuesOnly: true, groupBy, windows, measures });

  function* rowsOf({ group, windows }: GroupPart): Generator<Cell[]> {
    for (const [, [first, lowest, highest, last, ...stored]] of windowAccumulators(
      group,
      windows,
      measures,
    )) {
      const between = [lowest!, highest!].map(({ value, other }, at) => ({
        other,
        value: stored[at]?.other ?? value,
      }));
      const points = [first!, ...between, last!];
      yield* points
        .filter(({ value, other }, at) => {
          // With a tie of 0 and -0, a server may give one's value with the other's time.
          const same = (point: { value: Cell; other: Cell }): boolean =>
            point.other === other && (point.value === value || Object.is(point.value, value));
          return value !== null && points.findIndex(same) === at;
        })
        .sort((a, b) => Number((a.other as bigint) - (b.other as bigint)))
        .map(({ value, other }) => [...group.cells, other, value]);
    }
  }
  return {
    statements: parts.statements,
    async *batches(options) {
      const pacer = new Pacer(options.signal);
      for await (const part of parts.batches(options)) yield* inBatches(rowsOf(part), pacer);
    },
  };
}
