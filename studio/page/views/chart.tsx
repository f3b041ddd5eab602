import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { type ChartReply, LIMITS, type ModelInfo, type Panel, type Span } from '../../protocol.js';
import { BandPanel } from '../chart/band-panel.js';
import { LinePanel } from '../chart/line-panel.js';
import type { Palette } from '../chart/palette.js';
import { CodeButton } from '../parts/code-button.js';
import { DevicePicker } from '../parts/device-picker.js';
import { IconButton } from '../parts/icon.js';
import { Link } from '../parts/link.js';
import { Notice, Outcome } from '../parts/outcome.js';
import { RangePicker } from '../parts/range-picker.js';
import { useApi } from '../state/api.js';
import { deviceLabel, toggled } from '../state/devices.js';
import { MINUTE, timeText } from '../state/time.js';
import { go, type View } from '../state/view.js';

const LIVE_MILLIS = 2000;
const DEFAULT_FIELDS = 3;

interface ChartProps {
  model: ModelInfo;
  view: View;
  palette: Palette;
}

function isEmpty(panel: Panel): boolean {
  return 'lines' in panel
    ? panel.lines.every(({ times }) => times.length === 0)
    : panel.bands.flat().length === 0;
}

function Panels({
  model,
  view,
  palette,
  reply,
  width,
}: ChartProps & { reply: ChartReply; width: number }): VNode {
  const [cursor, onCursor] = useState<number | null>(null);
  const { span, panels, devices } = reply;
  if (span === null || panels.every(isEmpty)) {
    return (
      <Notice icon="chart" title={view.range ? 'No data in this range' : 'No data yet'}>
        <p>The chosen fields have no values for the chosen devices.</p>
        {view.range && (
          <Link class="button" to={{ range: null, live: false }}>
            Show all times
          </Link>
        )}
      </Notice>
    );
  }
  const labels = devices.map((device) => deviceLabel(model, device));
  const frame = { span, width, palette, labels, cursor, onCursor, zone: view.zone };
  const show = (time: number): string =>
    timeText(span.to - span.from > MINUTE ? Math.floor(time / 1000) * 1000 : Math.round(time), view.zone);
  return (
    <>
      <p class="caption muted">
        <span>{cursor === null ? `${show(span.from)} to ${show(span.to)}` : show(cursor)}</span>
        <span class="wide-only">Drag across a chart to zoom</span>
      </p>
      {panels.map((panel) =>
        'lines' in panel ? (
          <LinePanel key={panel.field} {...panel} frame={frame} />
        ) : (
          <BandPanel key={panel.field} {...panel} frame={frame} />
        ),
      )}
    </>
  );
}

/** Zooming and panning without a mouse. */
function Steps({ span }: { span: Span | null | undefined }): VNode {
  const moves = [
    ['left', 'Earlier', -0.5, -0.5],
    ['minus', 'Zoom out', -0.5, 0.5],
    ['plus', 'Zoom in', 0.25, -0.25],
    ['right', 'Later', 0.5, 0.5],
  ] as const;
  const move = ({ from, to }: Span, start: number, end: number): void => {
    const length = to - from;
    go({ range: { from: Math.floor(from + start * length), to: Math.ceil(to + end * length) }, live: false });
  };
  return (
    <div class="joined">
      {moves.map(([name, label, start, end]) => (
        <IconButton name={name} label={label} disabled={!span} onClick={() => move(span!, start, end)} />
      ))}
    </div>
  );
}

function Chart({ model, view, palette, width }: ChartProps & { width: number }): VNode {
  const { devices, range, live } = view;
  const chartable = model.columns.flatMap(({ property, chart }) => (chart ? property : []));
  const fields = view.fields.length > 0 ? view.fields : chartable.slice(0, DEFAULT_FIELDS);
  // Rounded, so that resizing the window does not send a request for every pixel.
  const buckets = Math.min(Math.ceil(width / 200) * 200, LIMITS.buckets);
  const chart = useApi(
    'chart',
    { model: model.id, devices, fields, range, buckets },
    live ? LIVE_MILLIS : undefined,
  );
  const { reply } = chart;
  const toggleLive = (): void => {
    if (live) return go({ live: false });
    go({
      live: true,
      range: range && 'from' in range ? { last: range.to - range.from } : (range ?? { last: 15 * MINUTE }),
    });
  };
  const isLocked = (field: string): boolean =>
    fields.includes(field) ? fields.length === 1 : fields.length >= LIMITS.fields;
  return (
    <>
      <div class="toolbar">
        <RangePicker view={view} shown={reply?.span} />
        <Steps span={reply?.span} />
        <button type="button" class="button" aria-pressed={live} onClick={toggleLive}>
          <span class={live ? 'dot good pulse' : 'dot'} />
          Live
        </button>
        <span class="spacer" />
        <CodeButton code={reply?.code} />
      </div>
      <div class="toolbar">
        <DevicePicker
          model={model}
          chosen={devices.length > 0 ? devices : (reply?.devices ?? [])}
          colors={palette.series}
        />
        <span class="spacer" />
        <div class="toggles" role="group" aria-label="Fields">
          {chartable.map((field) => (
            <button
              type="button"
              aria-pressed={fields.includes(field)}
              disabled={isLocked(field)}
              onClick={() => go({ fields: toggled(fields, field) })}
            >
              {field}
            </button>
          ))}
        </div>
      </div>
      <Outcome of={chart}>
        {(each) => <Panels model={model} view={view} palette={palette} reply={each} width={width} />}
      </Outcome>
    </>
  );
}

/** Measures its width first, because that decides how many points to ask for. */
export function ChartView(props: ChartProps): VNode {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    // Less the borders of a panel.
    const measure = (): void => setWidth(holder.current!.clientWidth - 2);
    const observer = new ResizeObserver(measure);
    measure();
    observer.observe(holder.current!);
    return () => observer.disconnect();
  }, []);
  return (
    <div ref={holder} class="stack">
      {width > 0 && <Chart {...props} width={width} />}
    </div>
  );
}
