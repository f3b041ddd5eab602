import { type FleetReply, type FleetRequest, LIMITS, type Sort } from '../../protocol.js';
import { cellsOf } from '../cells.js';
import { callText, printing, programText } from '../program-text.js';
import { Aggregates, buildQuery, type Step } from '../query-steps.js';
import { deviceFilter, deviceIdOf, deviceSteps, perDevice } from '../selection.js';
import { columnNamed, type Row, type StudioModel } from '../studio-model.js';
import type { ViewContext } from './view-context.js';

interface Listing {
  readonly asOf: number;
  readonly rows: readonly Row[];
}

/** Later pages reuse a listing for longer, so that turning pages is quick and shows each device once. */
const MAX_AGE = { firstPage: 2000, laterPage: 60_000 };

const collator = new Intl.Collator('en', { numeric: true });
const listings = { keys: new WeakMap<StudioModel, Listing>(), values: new WeakMap<StudioModel, Listing>() };

function compare(a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') return collator.compare(a, b);
  return Number((a as number) > (b as number)) - Number((a as number) < (b as number));
}

/** Devices without a value come last, except that one that never sent counts as silent the longest. */
function sorted(model: StudioModel, rows: readonly Row[], { by, descending }: Sort): Row[] {
  const isMissing = (row: Row): boolean => row[by] == null || Number.isNaN(row[by]);
  const [present, missing] = [rows.filter((row) => !isMissing(row)), rows.filter(isMissing)];
  present.sort((a, b) => (descending ? compare(b[by], a[by]) : compare(a[by], b[by])));
  return by === model.definition.time.property && !descending
    ? missing.concat(present)
    : present.concat(missing);
}

async function withLatest(
  { db, model, signal }: ViewContext,
  devices: readonly Row[],
  where: Row,
): Promise<Row[]> {
  const nameOf = (row: Row): string => JSON.stringify(deviceIdOf(model, row));
  const latest = await db.repository(model.target).latest(where as never, { signal });
  const byName = new Map(latest.map((row) => [nameOf(row), row]));
  return devices.map((device) => byName.get(nameOf(device)) ?? device);
}

/** Every device of the model in the natural order of its keys (t2 before t10), with its values if asked. */
async function listing(context: ViewContext, kind: 'keys' | 'values', maxAge: number): Promise<Listing> {
  const { db, model, signal } = context;
  const asOf = Date.now();
  const saved = listings[kind].get(model);
  if (saved && asOf - saved.asOf < maxAge) return saved;
  const devices: Row[] = await db.repository(model.target).devices({}, { signal });
  devices.sort((a, b) => model.keys.reduce((order, key) => order || compare(a[key], b[key]), 0));
  const fresh = { asOf, rows: kind === 'keys' ? devices : await withLatest(context, devices, {}) };
  listings[kind].set(model, fresh);
  return fresh;
}

function matching(model: StudioModel, rows: readonly Row[], search: string): readonly Row[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return rows;
  const labels = model.columns.filter(({ role }) => role === 'key' || role === 'attribute');
  return rows.filter((row) => {
    const text = labels
      .map(({ property }) => row[property] ?? '')
      .join(' ')
      .toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

/** `latest` has no `toSQL`. This summary asks the server for the same values. */
function latestSteps(model: StudioModel): Step[] {
  const fields = model.definition.fields.map(({ property }, at) => [`last_${at}`, ['last', property]]);
  return [...perDevice(model), ['aggregate', new Aggregates(Object.fromEntries(fields))]];
}

/** Reads the values of one page of devices only, unless the order depends on values. */
export async function fleetView(context: ViewContext, request: FleetRequest): Promise<FleetReply> {
  const { db, model } = context;
  const { search, sort } = request;
  const byValue = sort !== null && columnNamed(model, sort.by).role !== 'key';
  const maxAge = request.page === 0 ? MAX_AGE.firstPage : MAX_AGE.laterPage;
  const all = await listing(context, byValue ? 'values' : 'keys', maxAge);

  const found = matching(model, all.rows, search);
  const page = Math.max(0, Math.min(request.page, Math.ceil(found.length / LIMITS.pageSize) - 1));
  const start = page * LIMITS.pageSize;
  const shown = (sort ? sorted(model, found, sort) : found).slice(start, start + LIMITS.pageSize);
  const ids = shown.map((row) => deviceIdOf(model, row));
  const where = deviceFilter(model, ids);
  const rows = byValue || shown.length === 0 ? shown : await withLatest(context, shown, where);
  return {
    total: found.length,
    page,
    asOf: byValue ? all.asOf : Date.now(),
    rows: rows.map((row) => cellsOf(model, row)),
    code: {
      typescript: programText([model], [printing('latest', `repository.${callText(['latest', where])}`)]),
      sql: [...buildQuery(db, model, [...deviceSteps(model, ids), ...latestSteps(model)]).toSQL()],
    },
  };
}
