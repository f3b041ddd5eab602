import { parsePath } from '../../core/path.js';
import type { ResultColumn } from '../../session/executor.js';
import type { Column, ResultBlock } from '../../wire/column.js';
import type { BoundModel } from '../bound-model.js';
import { whereSql } from '../condition-sql.js';
import { type Operand, operandsOf } from '../condition.js';
import type { KeyPattern } from '../key-patterns.js';
import { fieldsAmong } from '../operands.js';
import type { Batch, OrderTerm, Scan, ScanRequest } from '../read-dialect.js';
import { checkStoredType, nullColumn, readBlocks } from '../result-blocks.js';
import { rowWitnesses } from '../row-witnesses.js';
import { limitSql } from '../scan-slice.js';
import { DeviceSelection, pathRuns, treeStorage } from './device-selection.js';
import { seriesName, treeFilter } from './filter.js';

/**
 * A series called Device clashes with the result's own column. Inside a cast it does not, and it goes by a
 * name that no series can have.
 */
const DEVICE_ALIAS = 'root';

function selected(field: Operand): string {
  const name = seriesName(field);
  return field.name === 'Device' ? `CAST(${name} AS ${field.type}) AS \`${DEVICE_ALIAS}\`` : name;
}

/** `undefined` when the server cannot sort so. */
function orderSql(model: BoundModel, order: readonly OrderTerm[], pinned: KeyPattern): string | undefined {
  const oneDevice = !pinned.includes(undefined);
  const terms = order.filter(({ operand }) => operand.role !== 'key' || pinned[operand.index] === undefined);
  const [first] = terms;
  if (!first || (oneDevice && first.operand.role === 'time' && !first.descending)) return '';

  // Paths do not sort as their keys do, and a plain series may be missing from a device.
  const hasEverySeries = treeStorage(model).template !== null;
  const sortable = ({ operand: { role, name, type } }: OrderTerm): boolean =>
    role === 'time' || (role === 'field' && hasEverySeries && type !== 'BLOB' && name !== 'Device');
  if (!terms.every(sortable)) return undefined;
  const items = terms.map(({ operand, descending }) => {
    const item = `${seriesName(operand)} ${descending ? 'DESC' : 'ASC'}`;
    return operand.role === 'time' ? item : `${item} NULLS LAST`;
  });
  if (!oneDevice) items.push('DEVICE');
  if (!terms.some(({ operand }) => operand.role === 'time')) items.push('time');
  return ` ORDER BY ${items.join(', ')}`;
}

function batchReader(
  model: BoundModel,
  fields: readonly Operand[],
  result: readonly ResultColumn[],
): (block: ResultBlock) => Batch {
  // The server leaves out a series that no device has.
  const positions = new Map(result.map(({ name }, at) => [at === 0 ? null : parsePath(name)[0], at]));
  const sources = fields.map((field) => {
    const at = positions.get(field.name === 'Device' ? DEVICE_ALIAS : field.name);
    if (at !== undefined) checkStoredType(model.definition, field, result[at]!.type);
    return { field, at };
  });
  const runsOf = pathRuns(model);
  return (block) => {
    const columns: Column[] = [];
    for (const { field, at } of sources) {
      columns[field.index] = at === undefined ? nullColumn(field.type, block.length) : block.columns[at]!;
    }
    return { runs: runsOf(block), times: block.times, columns };
  };
}

export function scanTree(model: BoundModel, request: ScanRequest): Scan {
  const devices = new DeviceSelection(model, request.filter);
  const { clauses, remaining } = treeFilter(model, request.filter);
  const order = orderSql(model, request.order, devices.pinned);

  const needed = [
    ...request.operands,
    ...operandsOf(remaining),
    ...request.order.map((term) => term.operand),
  ];
  const fields = fieldsAmong([...needed, ...rowWitnesses(model.definition, request.filter)]);

  // With a filter, the server would cut each device's rows short before it sorts them by a field.
  const cutsEarly = clauses.length > 0 && request.order.some(({ operand }) => operand.role === 'field');
  const limit = remaining === true && order !== undefined && !cutsEarly ? limitSql(request) : '';
  const statement = (paths: string): string =>
    `SELECT ${fields.map(selected).join(', ')} FROM ${paths}${whereSql(clauses)}${order ?? ''}${limit} ALIGN BY DEVICE`;
  return {
    statements: devices.statements((paths) => [statement(paths)]),
    remaining: { ...request, filter: remaining, order: order === undefined ? request.order : [] },
    async *batches(options) {
      for (const paths of await devices.pathLists(options, order ? Infinity : undefined)) {
        yield* readBlocks(model.executor, statement(paths.join(', ')), options, (result) =>
          batchReader(model, fields, result),
        );
      }
    },
  };
}
