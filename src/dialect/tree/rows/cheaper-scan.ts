import type { CallOptions } from '../../../session/executor.js';
import type { Cell } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import type { Scan, ScanRequest } from '../../contract/read-dialect.js';
import { whereSql } from '../../filter/condition-sql.js';
import { junction, type Operand, relax, testsOnly } from '../../filter/condition.js';
import { fieldsAmong } from '../../filter/operands.js';
import { areSound, type FloatBound, floatBounds, skippingSql } from '../../reading/page-skipping.js';
import { askStatistics, isBrief } from '../../reading/statistics.js';
import { DeviceSelection, treeStorage } from './device-selection.js';
import { seriesName, treeFilter } from './filter.js';
import { scanTree } from './scan.js';
import { spareSeries } from './spare-series.js';

/** Reading this many values costs about as much as the statements that can show them to be needless. */
const MIN_SAVED_VALUES = 200_000;

/** Gives the results of aggregate calls, over the scan's device and range. */
type Ask = (calls: readonly string[]) => Promise<Cell[]>;

function asker(model: ConnectedModel, { filter }: ScanRequest, device: string, options: CallOptions): Ask {
  const range = relax(filter, ({ operand }) => operand.role === 'time');
  const from = `FROM ${device}${whereSql(treeFilter(model, range).clauses)}`;
  const spare = spareSeries(model, range).map((field) => `count(${seriesName(field)})`);
  return async (calls) => {
    const list = calls[0] === 'count_time(*)' ? calls : [...calls, ...spare];
    const cells = await askStatistics(model, `SELECT ${list.join(', ')} ${from}`, options);
    // The server leaves out the calls on a series that the device lacks.
    return cells.length === list.length ? cells.slice(0, calls.length) : [];
  };
}

/** The server gets plain comparisons in place of the bounds, which the client then tests exactly. */
async function skippingScan(
  model: ConnectedModel,
  request: ScanRequest,
  bounds: readonly FloatBound[],
  ask: Ask,
): Promise<Scan | undefined> {
  const names = fieldsAmong(bounds.map(({ operand }) => operand)).map(seriesName);
  const cells = await ask([
    ...names.map((name) => `min_time(${name})`),
    ...names.map((name) => `sum(${name})`),
  ]);
  const starts = cells.slice(0, names.length);
  if (cells.length === 0 || starts.includes(null) || !areSound(cells.slice(names.length))) return undefined;
  const start = (starts as bigint[]).reduce((a, b) => (a > b ? a : b));
  const { clauses, remaining } = treeFilter(model, request.filter, bounds);
  return scanTree(model, request, {
    clauses: [...clauses, ...skippingSql(bounds, start, seriesName, 'time')],
    remaining: junction('and', [remaining, ...bounds]),
  });
}

/** If every row has a value of `field`, no other field need be read to find the rows. */
async function narrowScan(
  model: ConnectedModel,
  request: ScanRequest,
  field: Operand,
  unread: number,
  ask: Ask,
): Promise<Scan | undefined> {
  const values = (): Promise<Cell[]> =>
    ask(['count', 'min_time'].map((call) => `${call}(${seriesName(field)})`));
  const before = await values();
  if (!(Number(before[0]) * unread >= MIN_SAVED_VALUES)) return undefined;
  const [rows] = await ask(['count_time(*)']);
  // Rows that were written or that expired between the two counts could make them agree by chance.
  if (rows !== before[0] || (await values()).join() !== before.join()) return undefined;
  const hasValue = { op: 'null', operand: field, negated: true } as const;
  return scanTree(model, { ...request, filter: junction('and', [request.filter, hasValue]) });
}

/** `scanTree`, or for a long scan of one aligned device a cheaper one, if its statistics allow it. */
export function cheaperScan(model: ConnectedModel, request: ScanRequest): Scan {
  const scan = scanTree(model, request);
  const { filter, operands, order, limit } = request;
  const bounds = floatBounds(filter);
  const read = fieldsAmong([...operands, ...order.map(({ operand }) => operand)]);
  const unread = model.definition.fields.length - read.length;
  const mayNarrow =
    read.length > 0 && unread > read.length && limit === Infinity && testsOnly(filter, 'key', 'time');
  const { aligned, template } = treeStorage(model);
  if ((bounds.length === 0 && !mayNarrow) || !aligned || template === null || isBrief(model, filter))
    return scan;

  const device = new DeviceSelection(model, filter).onlyDevice;
  if (device === undefined) return scan;
  return {
    ...scan,
    replacement(options) {
      const ask = asker(model, request, device, options);
      return mayNarrow
        ? narrowScan(model, request, read[0]!, unread, ask)
        : skippingScan(model, request, bounds, ask);
    },
  };
}
