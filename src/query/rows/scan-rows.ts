import type { BoundModel } from '../../dialect/bound-model.js';
import { conditionTest } from '../../dialect/filter/condition-test.js';
import { type Condition, conjuncts, junction, operandsOf } from '../../dialect/filter/condition.js';
import { fieldsAmong } from '../../dialect/filter/operands.js';
import type { Batch, CompiledQuery, Run, Scan, ScanRequest } from '../../dialect/contract/read-dialect.js';
import { orIfTooLarge } from '../../dialect/reading/server-memory.js';
import type { CallOptions } from '../../session/executor.js';
import { cellReader, type Position } from './batch-cells.js';
import { Pacer } from './pacer.js';
import { sortBatches } from './row-sort.js';
import { isTransformed, storedCondition, storedOperand } from '../input/transformed.js';

/** A query that no row can pass. It sends nothing. */
export const EMPTY_QUERY: CompiledQuery<never> = { statements: [], async *batches() {} };

async function* filterBatches(
  batches: AsyncIterable<Batch>,
  filter: Condition,
  pacer: Pacer,
): AsyncGenerator<Batch> {
  const passes = conditionTest(filter, cellReader);
  for await (const batch of batches) {
    const runs: Run[] = [];
    for (const { keys, from, to } of batch.runs) {
      let start = from;
      for (const position: Position = { batch, row: from, keys }; position.row <= to; position.row++) {
        if (pacer.isDue()) await pacer.pause();
        if (position.row < to && passes(position)) continue;
        if (position.row > start) runs.push({ keys, from: start, to: position.row });
        start = position.row + 1;
      }
    }
    if (runs.length > 0) yield { ...batch, runs };
  }
}

async function* sliceBatches(
  batches: AsyncIterable<Batch>,
  offset: number,
  limit: number,
): AsyncGenerator<Batch> {
  let [toSkip, toGive] = [offset, limit];
  for await (const batch of batches) {
    const runs: Run[] = [];
    for (const { keys, from, to } of batch.runs) {
      const skipped = Math.min(toSkip, to - from);
      const given = Math.min(toGive, to - from - skipped);
      toSkip -= skipped;
      toGive -= given;
      if (given > 0) runs.push({ keys, from: from + skipped, to: from + skipped + given });
    }
    if (runs.length > 0) yield { ...batch, runs };
    if (toGive === 0) return;
  }
}

/** The rows of a scan. The client applies any filter, order, offset and limit that the server could not. */
async function* finishScan(
  model: BoundModel,
  request: ScanRequest,
  scan: Scan,
  options: CallOptions,
): AsyncGenerator<Batch> {
  const instead = await scan.replacement?.(options);
  if (instead) return yield* finishScan(model, request, instead, options);

  const { filter, order, offset, limit } = scan.remaining;
  const pacer = new Pacer(options.signal);
  const fields = fieldsAmong([...request.operands, ...request.order.map(({ operand }) => operand)]);
  const sortInClient = (batches: AsyncIterable<Batch>): AsyncIterable<Batch> =>
    sortBatches(batches, fields, request.order, request.offset + limit, pacer);
  const sliced = (batches: AsyncIterable<Batch>, skipped: number): AsyncIterable<Batch> =>
    skipped > 0 || limit < Infinity ? sliceBatches(batches, skipped, limit) : batches;

  let batches = scan.batches(options);
  if (filter !== true) batches = filterBatches(batches, filter, pacer);
  batches = sliced(order.length > 0 ? sortInClient(batches) : batches, offset);
  if (order.length === request.order.length && offset === request.offset) return yield* batches;
  // To sort or skip, the server takes many devices in one statement, which can be more than it has memory for.
  yield* orIfTooLarge(batches, () => {
    const whole = { filter: request.filter, operands: fields, order: [], offset: 0, limit: Infinity };
    const rows = scanRows(model, whole).batches(options);
    return sliced(request.order.length > 0 ? sortInClient(rows) : rows, request.offset);
  });
}

/** The client applies the tests and the order that use a transform, and the server what it can of the rest. */
function transformingScan(model: BoundModel, request: ScanRequest): Scan | undefined {
  const filter = junction(
    'and',
    conjuncts(request.filter).filter((part) => operandsOf(part).some(isTransformed)),
  );
  const sorted = request.order.map(({ operand }) => operand);
  const sortsInClient = sorted.some(isTransformed);
  if (filter === true && !sortsInClient) return undefined;
  const stored = scanRows(model, {
    filter: storedCondition(request.filter),
    operands: [...request.operands, ...operandsOf(filter), ...sorted],
    order: sortsInClient ? [] : request.order,
    offset: 0,
    limit: Infinity,
  });
  return { ...stored, remaining: { ...request, filter, order: sortsInClient ? request.order : [] } };
}

/** Reads the rows that a request selects, filtered, sorted and sliced. */
export function scanRows(model: BoundModel, request: ScanRequest): CompiledQuery<Batch> {
  if (request.filter === false || request.limit === 0) return EMPTY_QUERY;
  const scan =
    transformingScan(model, request) ??
    model.dialect.reads.scan(model, { ...request, operands: request.operands.map(storedOperand) });
  return { statements: scan.statements, batches: (options) => finishScan(model, request, scan, options) };
}
