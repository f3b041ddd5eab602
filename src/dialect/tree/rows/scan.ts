import { parsePath } from '../../../core/path.js';
import type { ResultColumn } from '../../../session/executor.js';
import type { Column, ResultBlock } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Operand, operandsOf } from '../../filter/condition.js';
import { fieldsAmong } from '../../filter/operands.js';
import type { Batch, OrderTerm, Scan, ScanRequest } from '../../contract/read-dialect.js';
import { checkStoredType, nullColumn, readBlocks } from '../../reading/result-blocks.js';
import { sliceSql } from '../../reading/scan-slice.js';
import { DeviceSelection, everyDeviceHas, keysOfPath, pathRuns, treeStorage } from './device-selection.js';
import { seriesName, treeFilter } from './filter.js';
import { type KeyOrder, orderedPathLists, splitOrder } from './key-order.js';
import { namingOddSeries } from './odd-series.js';
import { presenceColumns } from './presence-columns.js';
import { spareSeries } from './spare-series.js';

/** A cast under this alias, which no series can have, avoids quirk:series-named-device. */
const DEVICE_ALIAS = 'root';

function selected(field: Operand): string {
  const name = seriesName(field);
  return field.name === 'Device' ? `CAST(${name} AS ${field.type}) AS \`${DEVICE_ALIAS}\`` : name;
}

/** The terms that a statement must name, or `undefined` when the server cannot sort by them. */
function serverOrder(
  model: ConnectedModel,
  terms: OrderTerm[],
  deviceByDevice: boolean,
): OrderTerm[] | undefined {
  const isStoredOrder = terms[0]?.operand.role === 'time' && !terms[0].descending;
  if (isStoredOrder && deviceByDevice) return [];

  // Paths do not sort as their keys do, and a plain series may be missing from a device.
  const sortable = ({ operand }: OrderTerm): boolean =>
    operand.role === 'time' ||
    (operand.role === 'field' &&
      everyDeviceHas(model, operand) &&
      operand.type !== 'BLOB' &&
      operand.name !== 'Device');
  return terms.every(sortable) ? terms : undefined;
}

function orderSql(terms: readonly OrderTerm[], byDevice: boolean, byKeys: KeyOrder | undefined): string {
  const devicesFirst = byDevice && byKeys?.interleaves === false;
  if (terms.length === 0 && !devicesFirst) return '';
  const items = terms.map(({ operand, descending }) => {
    const item = `${seriesName(operand)} ${descending ? 'DESC' : 'ASC'}`;
    return operand.role === 'time' ? item : `${item} NULLS LAST`;
  });
  if (devicesFirst) items.unshift(`DEVICE ${byKeys.pathsDescend ? 'DESC' : 'ASC'}`);
  else if (byDevice) items.push('DEVICE');
  if (!terms.some(({ operand }) => operand.role === 'time')) items.push('time');
  return ` ORDER BY ${items.join(', ')}`;
}

function batchReader(
  model: ConnectedModel,
  fields: readonly Operand[],
  result: readonly ResultColumn[],
  soleDevice: string | undefined,
): (block: ResultBlock) => Batch {
  // The server leaves out a series that no device has.
  const positions = new Map(result.map(({ name }, at) => [parsePath(name).at(-1), at]));
  const sources = fields.map((field) => {
    const at = positions.get(field.name === 'Device' ? DEVICE_ALIAS : field.name);
    if (at !== undefined) checkStoredType(model.definition, field, result[at]!.type);
    return { field, at };
  });
  const keys = soleDevice === undefined ? undefined : keysOfPath(model, soleDevice);
  const runsOf = keys ? ({ length }: ResultBlock) => [{ keys, from: 0, to: length }] : pathRuns(model);
  return (block) => {
    const columns: Column[] = [];
    for (const { field, at } of sources) {
      columns[field.index] = at === undefined ? nullColumn(field.type, block.length) : block.columns[at]!;
    }
    return { runs: runsOf(block), times: block.times, columns, release: block.release };
  };
}

export function scanTree(
  model: ConnectedModel,
  request: ScanRequest,
  { clauses, remaining } = treeFilter(model, request.filter),
): Scan {
  const devices = new DeviceSelection(model, request.filter);
  const { byKeys: leading, rest } = splitOrder(request.order, devices.pinned);
  const order = serverOrder(
    model,
    rest,
    leading ? !leading.interleaves : !devices.pinned.includes(undefined),
  );
  const byKeys = order && leading;
  if (byKeys) devices.listFirst();

  const needed = [
    ...request.operands,
    // Plain series can differ in type from device to device, which shows only in those that are selected.
    ...operandsOf(treeStorage(model).template === null ? request.filter : remaining),
    ...request.order.map((term) => term.operand),
  ];
  needed.push(...presenceColumns(model.definition, request.filter));
  const fields = fieldsAmong([...needed, ...spareSeries(model, request.filter, needed)]);

  // quirk:tree-early-limit
  const cutsEarly =
    (clauses.length > 0 || !!byKeys) && request.order.some(({ operand }) => operand.role === 'field');
  const isOneStatement = !byKeys && (devices.byPatterns || rest.length > 0);
  const slice =
    remaining === true && order && !cutsEarly
      ? sliceSql(request, isOneStatement)
      : { sql: '', offset: request.offset };
  // ALIGN BY DEVICE reserves 128 KB of the server's memory for each column, so one device does without.
  const statement = (paths: readonly string[]): string => {
    const byDevice = devices.soleDevice(paths) === undefined;
    const tail = `${whereSql(clauses)}${orderSql(order ?? [], byDevice, byKeys)}${slice.sql}${byDevice ? ' ALIGN BY DEVICE' : ''}`;
    return `SELECT ${fields.map(selected).join(', ')} FROM ${paths.join(', ')}${tail}`;
  };
  const scan: Scan = {
    statements: devices.statements((paths) => [statement(paths)]),
    remaining: {
      ...request,
      filter: remaining,
      order: order === undefined ? request.order : [],
      offset: slice.offset,
    },
    async *batches(options) {
      const read = (paths: readonly string[]): AsyncIterable<Batch> =>
        readBlocks(model.executor, statement(paths), options, (result) =>
          batchReader(model, fields, result, devices.soleDevice(paths)),
        );
      const lists = byKeys && orderedPathLists(model, await devices.listWithPaths(options), byKeys);
      const staysWhole = byKeys ? byKeys.interleaves : !!order?.length || slice.offset < request.offset;
      if (!staysWhole) yield* devices.readInParts(options, read, lists);
      else for (const paths of lists ?? (await devices.pathLists(options, Infinity))) yield* read(paths);
    },
  };
  return namingOddSeries(model, request.filter, fields, scan);
}
