import { joinPath, quoteNode } from '../../../core/path.js';
import type { CallOptions } from '../../../session/executor.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { isFloat } from '../../filter/operands.js';
import type { RollUpRequest } from '../../contract/read-dialect.js';
import { readBlocks } from '../../reading/result-blocks.js';
import { DeviceSelection, treeStorage } from '../rows/device-selection.js';
import { seriesName, treeFilter } from '../rows/filter.js';
import { spareSeries } from '../rows/spare-series.js';
import { gridSql, summarizeTree } from './summary.js';

type Item = RollUpRequest['items'][number];

/** Counts are not among these: the server would store a 0 for each empty window. */
const FUNCTIONS = new Map(
  ['avg', 'sum', 'min_value', 'max_value', 'first_value', 'last_value'].map((name) => [
    name.replace('_value', ''),
    name,
  ]),
);

/** What the server rewrites in a target path (quirk:into-placeholder). */
const REWRITTEN = /[$\\]|::/;

function storesAsItIs({ aggregate, operand, target }: Item): boolean {
  const type = aggregate === 'avg' || aggregate === 'sum' ? 'DOUBLE' : operand.type;
  return FUNCTIONS.has(aggregate) && operand.role === 'field' && type === target.type && type !== 'TEXT';
}

async function extremesAreSound(
  model: ConnectedModel,
  request: RollUpRequest,
  options: CallOptions,
): Promise<boolean> {
  const measures = request.items
    .filter(({ aggregate, operand }) => (aggregate === 'min' || aggregate === 'max') && isFloat(operand))
    .map(({ operand }) => ({ kind: 'max' as const, operand }));
  if (measures.length === 0) return true;
  const compiled = summarizeTree(model, {
    filter: request.filter,
    groupBy: [],
    grids: undefined,
    measures,
    valuesOnly: true,
  })!;
  for await (const { unreliable } of compiled.batches(options)) if (unreliable) return false;
  return true;
}

export async function rollUpTree(
  source: ConnectedModel,
  target: ConnectedModel,
  request: RollUpRequest,
  options: CallOptions,
): Promise<number | undefined> {
  const { items, filter, grid } = request;
  const { clauses, remaining } = treeFilter(source, filter);
  const { path, template } = treeStorage(source);
  // Targets pair with results by position, so none may be missing or repeated.
  const calls = new Set(
    items.map(({ aggregate, operand }) => `${FUNCTIONS.get(aggregate)}(${seriesName(operand)})`),
  );
  if (target.definition.storage.kind !== 'tree' || template === null || calls.size < items.length)
    return undefined;
  if (remaining !== true || !items.every(storesAsItIs)) return undefined;
  if (
    spareSeries(
      source,
      filter,
      items.map(({ operand }) => operand),
    ).length > 0
  )
    return undefined;
  if (!(await extremesAreSound(source, request, options))) return undefined;

  const devices = new DeviceSelection(source, filter);
  const names = [...treeStorage(target).path, ...items.map((item) => item.target.name)];
  if ([...names, ...(await devices.list(options)).flat()].some((name) => REWRITTEN.test(String(name))))
    return undefined;

  const sameKeys = source.definition.keys.map((_, at) => `\${${path.length + at}}`);
  const device = [joinPath(treeStorage(target).path), ...sameKeys].join('.');
  const series = items.map((item) => quoteNode(item.target.name)).join(', ');
  const into = `${treeStorage(target).aligned ? 'ALIGNED ' : ''}${device}(${series})`;
  let points = 0;
  for (const paths of await devices.pathLists(options)) {
    const from = `${paths.join(', ')}${whereSql(clauses)}${gridSql(source, grid)}`;
    const sql = `SELECT ${[...calls].join(', ')} INTO ${into} FROM ${from} ALIGN BY DEVICE`;
    for await (const { columns } of readBlocks(source.executor, sql, options, () => (block) => block)) {
      for (const written of columns.at(-1)!.values) points += Number(written);
    }
  }
  return points;
}
