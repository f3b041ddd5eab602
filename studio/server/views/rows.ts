import { LIMITS, type RowsReply, type RowsRequest, type Span } from '../../protocol.js';
import { cellsOf } from '../cells.js';
import { printing, programText, queryText } from '../program-text.js';
import { buildQuery, type Step } from '../query-steps.js';
import { deviceSteps, filterStep, rangeStep, spanOf } from '../selection.js';
import type { StudioModel } from '../studio-model.js';
import type { ViewContext } from './view-context.js';

function selectionSteps(
  model: StudioModel,
  { devices, filters, sort }: RowsRequest,
  span: Span | null,
): Step[] {
  return [
    ...deviceSteps(model, devices),
    ...filters.map((filter) => filterStep(model, filter)),
    ...(span ? [rangeStep(span)] : []),
    ...(sort ? [['orderBy', sort.by, sort.descending ? 'desc' : 'asc'] as const] : []),
  ];
}

export async function rowsView({ db, model, signal }: ViewContext, request: RowsRequest): Promise<RowsReply> {
  const span = spanOf(request.range);
  const steps = selectionSteps(model, request, span);
  const query = buildQuery(db, model, steps);
  const position = { size: LIMITS.pageSize, ...(request.after !== null && { after: request.after }) };
  const { rows, next } = await query.page({ ...position, signal });
  return {
    rows: rows.map((row) => cellsOf(model, row)),
    next,
    span,
    code: {
      typescript: programText([model], [printing('page', queryText(steps, ['page', position]))]),
      sql: [...query.toSQL()],
    },
  };
}

/** Every row of the selection, whichever page the request names. */
export function rowsCsv(
  { db, model, signal }: ViewContext,
  request: RowsRequest,
): AsyncIterable<string | Buffer> {
  return buildQuery(db, model, selectionSteps(model, request, spanOf(request.range))).csv({ signal });
}
