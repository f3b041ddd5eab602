import type { ServerError } from '../../core/errors.js';
import { serverSays } from '../../core/server/server-text.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import { keyCell, operandsOf } from '../../dialect/filter/condition.js';
import type { Batch, FinalRequest } from '../../dialect/contract/read-dialect.js';
import { orIfRefused } from '../../dialect/reading/result-blocks.js';
import { isTooLarge } from '../../dialect/reading/server-memory.js';
import type { CallOptions } from '../../session/executor.js';
import { storedCell } from '../../wire/column.js';
import { rangeAndFilter, type Plan, type SummaryPlan } from '../plan.js';
import type { SummaryRows } from './summary-rows.js';
import type { Cell } from '../../wire/column.js';
import { areKeys } from '../aggregate/groups.js';
import { isTransformed } from '../input/transformed.js';

/**
 * `undefined` unless the server could apply `having`, order and limit, and would then send fewer rows. The plan is
 * already validated, so clock windows have a closed range.
 */
function finalRequest(model: BoundModel, plan: Plan): FinalRequest | undefined {
  const { summary, order, offset, limit } = plan;
  const { groupBy, window, aggregates, downsample, fill, having } = summary!;
  const items = aggregates.flatMap(({ spec }) => spec.call ?? []);
  const { range, filter } = rangeAndFilter(model, plan);
  const dropsRows = having !== true || offset > 0 || limit < Infinity;
  // Gaps are always filled here (quirk:gapfill-last-window).
  if (!dropsRows || fill || downsample || items.length < aggregates.length || having === false)
    return undefined;

  const request = {
    filter,
    groupBy: groupBy.map(({ operand }) => operand),
    items,
    having,
    order,
    offset,
    limit,
  };
  const used = [
    ...operandsOf(filter),
    ...operandsOf(having),
    ...[...items, ...order].map(({ operand }) => operand),
  ];
  if (!areKeys(request.groupBy) || used.some(isTransformed)) return undefined;
  if (!window) return { ...request, grid: undefined };
  if (window.kind !== 'clock' || window.isAligned) return undefined;
  const { size, step } = window;
  if (size.unit !== 'ticks' || step.unit !== 'ticks' || size.count !== step.count) return undefined;
  return { ...request, grid: { from: range.from!, to: range.to!, size: size.count } };
}

function cellsOf({ runs, times, columns }: Batch, { groupBy, window, aggregates }: SummaryPlan): Cell[][] {
  const rows: Cell[][] = [];
  for (const { keys, from, to } of runs) {
    const group = groupBy.map(({ operand }) => keyCell(keys, operand.index));
    for (let row = from; row < to; row++) {
      const cells = window ? [...group, times[row]!] : [...group];
      aggregates.forEach(({ spec }, at) => cells.push(storedCell(spec.reader.type, columns[at]!, row)));
      rows.push(cells);
    }
  }
  return rows;
}

function isBeyondServer(error: unknown): error is ServerError {
  return isTooLarge(error) || serverSays(error, 'tooManyGroups');
}

/** A summary's finished rows: the server's, where one statement gives them rightly, or else the client's. */
export function finalRows(model: BoundModel, plan: Plan, inClient: SummaryRows): SummaryRows {
  const request = inClient.statements.length > 0 ? finalRequest(model, plan) : undefined;
  const compiled = request && model.dialect.reads.finish(model, request);
  if (!compiled) return inClient;

  async function* fromServer(options: CallOptions): AsyncGenerator<Cell[][]> {
    for await (const batch of compiled!.batches(options)) yield cellsOf(batch, plan.summary!);
  }
  return {
    statements: compiled.statements,
    batches: (options) => orIfRefused(fromServer(options), isBeyondServer, () => inClient.batches(options)),
  };
}
