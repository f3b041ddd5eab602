import { ArgumentError } from '../../../src/index.js';
import type { ChartReply, ChartRequest, ColumnInfo, DeviceId, Panel, Span } from '../../protocol.js';
import { millisOf, shortened } from '../cells.js';
import { printing, programText, queryText } from '../program-text.js';
import { Aggregates, buildQuery, type Step } from '../query-steps.js';
import { deviceIdOf, deviceSteps, perDevice, rangeStep, spanOf } from '../selection.js';
import { columnNamed, type Row, type StudioModel } from '../studio-model.js';
import { bandOf, lineOf, type StateBucket } from './series.js';
import type { ViewContext } from './view-context.js';

async function firstDevice({ db, model, signal }: ViewContext): Promise<DeviceId[]> {
  const devices = await db.repository(model.target).devices({}, { signal });
  return devices.slice(0, 1).map((device) => deviceIdOf(model, device));
}

/** From the first to the last value of these fields. The server answers this from its statistics. */
async function extent(
  { db, model, signal }: ViewContext,
  devices: readonly DeviceId[],
  fields: readonly string[],
): Promise<Span | null> {
  if (devices.length === 0 || fields.length === 0) return null;
  const calls = fields.flatMap((field, at) => [
    [`min_${at}`, ['minTime', field]],
    [`max_${at}`, ['maxTime', field]],
  ]);
  const steps: Step[] = [
    ...deviceSteps(model, devices),
    ['aggregate', new Aggregates(Object.fromEntries(calls))],
  ];
  const ends = await buildQuery(db, model, steps).first({ signal });
  const times = Object.values(ends ?? {}).flatMap((time) => (time === null ? [] : millisOf(model, time)));
  if (times.length === 0) return null;
  const [first, last] = [Math.floor(Math.min(...times)), Math.floor(Math.max(...times))];
  return first === last ? { from: first - 1000, to: last + 1000 } : { from: first, to: last + 1 };
}

/** Both values of a boolean, and the lowest and highest text, so that a bucket with a brief state shows as mixed. */
function stateSteps({ property, type }: ColumnInfo, size: number, options: object): Step[] {
  const states: Record<string, Step> =
    type === 'BOOLEAN'
      ? { rowCount: ['count', property], trueCount: ['countIf', { [property]: true }] }
      : { minState: ['min', property], maxState: ['max', property] };
  const ends: Record<string, Step> = {
    firstTime: ['minTime', property],
    lastTime: ['maxTime', property],
    lastState: ['last', property],
  };
  return [
    ['window', size, options],
    ['aggregate', new Aggregates({ ...ends, ...states })],
  ];
}

function stateBucket(model: StudioModel, row: Row): StateBucket {
  const { firstTime, lastTime, lastState, rowCount, trueCount, minState, maxState } = row;
  const seen =
    typeof lastState === 'boolean'
      ? [trueCount === rowCount, trueCount !== 0]
      : [minState, lastState, maxState];
  return {
    from: millisOf(model, firstTime),
    to: millisOf(model, lastTime),
    states: [...new Set(seen.map((state) => shortened(String(state))))],
    last: shortened(String(lastState)),
  };
}

function panelOf(
  model: StudioModel,
  { property: field, chart }: ColumnInfo,
  byDevice: readonly Row[][],
  bucket: number,
): Panel {
  if (chart === 'line') {
    const pointOf = (row: Row): [number, number] => [millisOf(model, row.time), Number(row[field])];
    return { field, lines: byDevice.map((rows) => lineOf(rows.map(pointOf), bucket)) };
  }
  const bucketsOf = (rows: Row[]): StateBucket[] =>
    rows.filter(({ lastState }) => lastState !== null).map((row) => stateBucket(model, row));
  return { field, bands: byDevice.map((rows) => bandOf(bucketsOf(rows), bucket)) };
}

export async function chartView(context: ViewContext, request: ChartRequest): Promise<ChartReply> {
  const { db, model, signal } = context;
  const { fields, buckets } = request;
  const columns = fields.map((field) => columnNamed(model, field));
  const unfit = columns.find(({ chart }) => chart === null);
  if (unfit)
    throw new ArgumentError(`${unfit.property} cannot be charted. Choose a number, boolean or text field.`);

  const devices = request.devices.length > 0 ? request.devices : await firstDevice(context);
  const span = spanOf(request.range) ?? (await extent(context, devices, fields));
  if (span === null || devices.length === 0) {
    return { devices, span, panels: [], code: { typescript: programText([model], []), sql: [] } };
  }

  const bucket = Math.ceil((span.to - span.from) / buckets);
  // Without a unit, a result's time may be a Date, which cannot hold a finer one.
  const { unit } = model.definition.time;
  const timeOption = unit === 'date' ? {} : { unit };
  const queries = columns.map((column) => {
    const summary: Step[] =
      column.chart === 'line'
        ? [['downsample', column.property, { buckets, ...timeOption }]]
        : stateSteps(column, bucket, timeOption);
    const steps = [...deviceSteps(model, devices), rangeStep(span), ...perDevice(model), ...summary];
    return { column, steps, query: buildQuery(db, model, steps) };
  });
  const panels = queries.map(async ({ column, query }) => {
    const rows = await query.all({ signal });
    const byDevice = devices.map((id) =>
      rows.filter((row) => model.keys.every((key, at) => row[key] === id[at])),
    );
    return panelOf(model, column, byDevice, bucket);
  });
  const statements = queries.map(({ steps }, at) => printing(`series${at + 1}`, queryText(steps, ['all'])));
  return {
    devices,
    span,
    panels: await Promise.all(panels),
    code: {
      typescript: programText([model], statements),
      sql: queries.flatMap(({ query }) => query.toSQL()),
    },
  };
}
