import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import uPlot from 'uplot';
import type { Segment } from '../../protocol.js';
import { Swatch } from '../parts/chip.js';
import type { Palette } from './palette.js';
import { type Drawing, type Frame, Plot } from './plot.js';

const LANE_HEIGHT = 26;
const LEGEND_STATES = 8;

const ALARM = /^(?:alarm|critical|error|fail(?:ed|ure)?|fault)$/i;

/** For each field, its states in the order of their first appearance, so that a zoom does not change their colours. */
const seenStates = new Map<string, Map<string, number>>();

function stateColors(field: string, bands: Segment[][], palette: Palette): Map<string, string> {
  const states = [...new Set(bands.flat().flatMap(({ states }) => states))];
  const seen = seenStates.get(field) ?? new Map<string, number>();
  seenStates.set(field, seen);
  const colorOf = (state: string): string => {
    if (state === 'false') return palette.off;
    if (ALARM.test(state)) return palette.alarm;
    if (!seen.has(state)) seen.set(state, seen.size);
    return palette.states[seen.get(state)! % palette.states.length]!;
  };
  return new Map(states.map((state) => [state, colorOf(state)]));
}

/** One lane for each device, marked with its colour. A segment with several states is split into stripes. */
function drawingOf(bands: Segment[][], colors: Map<string, string>, { span, palette }: Frame): Drawing {
  const draw = (plot: uPlot): void => {
    const { ctx, bbox } = plot;
    const [lane, unit] = [bbox.height / bands.length, uPlot.pxRatio];
    const height = lane - 6 * unit;
    const x = (time: number): number => Math.round(plot.valToPos(Math.min(time, span.to), 'x', true));
    ctx.save();
    bands.forEach((band, at) => {
      const top = bbox.top + at * lane + 3 * unit;
      ctx.fillStyle = palette.series[at]!;
      ctx.beginPath();
      ctx.arc(bbox.left - 14 * unit, top + height / 2, 4 * unit, 0, 2 * Math.PI);
      ctx.fill();
      // The narrowest go last, so that a brief state is not painted over.
      for (const { from, to, states } of band.toSorted((a, b) => b.to - b.from - (a.to - a.from))) {
        const stripe = height / states.length;
        states.forEach((state, index) => {
          ctx.fillStyle = colors.get(state)!;
          ctx.fillRect(x(from), top + index * stripe, Math.max(x(to) - x(from), 2 * unit), stripe);
        });
      }
    });
    ctx.restore();
  };
  return {
    height: 48 + LANE_HEIGHT * bands.length,
    data: [
      [span.from, span.to],
      [0, 1],
    ],
    series: [{ paths: () => null, points: { show: false } }],
    yAxis: { values: () => [], grid: { show: false } },
    draw,
  };
}

export function BandPanel({
  field,
  bands,
  frame,
}: {
  field: string;
  bands: Segment[][];
  frame: Frame;
}): VNode {
  const { cursor, palette, labels } = frame;
  const colors = useMemo(() => stateColors(field, bands, palette), [bands, palette]);
  const drawing = useMemo(() => drawingOf(bands, colors, frame), [colors]);
  const legend = [...colors].slice(0, LEGEND_STATES).map(([state, color]) => (
    <span class="reading">
      <span class="swatch state" style={{ background: color }} />
      <span class="clip">{state}</span>
    </span>
  ));
  const readingsAt = (time: number): VNode[] =>
    bands.map((band, at) => (
      <span class="reading">
        <Swatch color={palette.series[at]} />
        <span class="muted clip">{labels[at]}</span>
        <span class="clip">
          {band.find(({ from, to }) => from <= time && time < to)?.states.join(', ') ?? '–'}
        </span>
      </span>
    ));
  return (
    <section class="card panel" aria-label={field}>
      <header>
        <h2>{field}</h2>
        {cursor === null ? legend : readingsAt(cursor)}
        {cursor === null && colors.size > LEGEND_STATES && (
          <span class="muted">and {colors.size - LEGEND_STATES} more</span>
        )}
        {colors.size === 0 && <span class="muted">no data</span>}
      </header>
      <Plot frame={frame} drawing={drawing} label={`Bands of ${field}`} />
    </section>
  );
}
