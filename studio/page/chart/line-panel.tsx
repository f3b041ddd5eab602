import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import uPlot from 'uplot';
import type { Line } from '../../protocol.js';
import { Swatch } from '../parts/chip.js';
import { type Drawing, type Frame, Plot } from './plot.js';

/** How near to a point, in pixels, the pointer must be to read its value. */
const REACH = 30;

/** uPlot's `JoinNullMode.Expand`. Without it, a line is drawn across its gap wherever another line has points. */
const EXPAND_NULLS = 2;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });
const precise = new Intl.NumberFormat('en', { maximumSignificantDigits: 7 });

function tickLabels(_: uPlot, ticks: number[]): string[] {
  const isLarge = ticks.some((tick) => Math.abs(tick) >= 100_000);
  const short = ticks.map((tick) => compact.format(tick));
  return isLarge && new Set(short).size === ticks.length ? short : ticks.map((tick) => precise.format(tick));
}

/** The points that have a gap on both sides, which no line would show. */
function lonePoints({ data }: uPlot, series: number): number[] {
  const values = data[series] as (number | null | undefined)[];
  const own = [...values.keys()].filter((at) => values[at] !== undefined);
  const has = (at: number | undefined): boolean => at !== undefined && values[at] !== null;
  return own.filter((at, index) => has(at) && !has(own[index - 1]) && !has(own[index + 1]));
}

function drawingOf(lines: Line[], { palette }: Frame): Drawing {
  return {
    height: 200,
    data: uPlot.join(
      lines.map(({ times, values }) => [times, values]),
      lines.map(() => [EXPAND_NULLS, EXPAND_NULLS]),
    ),
    series: lines.map((_, at) => ({
      stroke: palette.series[at],
      width: 1.25,
      points: {
        size: 4,
        space: 16,
        fill: palette.series[at],
        filter: (plot, series, showsAll) => (showsAll ? null : lonePoints(plot, series)),
      },
    })),
    yAxis: {
      values: tickLabels,
      size: (_, labels) => Math.max(56, ...(labels ?? []).map((label) => 12 + 6.5 * label.length)),
    },
  };
}

/** The value nearest to the pointer, or else the lowest and highest. */
function reading({ times, values }: Line, { cursor, span, width }: Frame): string {
  const present = values.filter((value) => value !== null);
  if (present.length === 0) return 'no data';
  if (cursor === null)
    return `${precise.format(Math.min(...present))} to ${precise.format(Math.max(...present))}`;
  const distances = times.map((time) => Math.abs(time - cursor));
  const least = Math.min(...distances);
  const value = values[distances.indexOf(least)];
  return value == null || least > ((span.to - span.from) / width) * REACH ? '–' : String(value);
}

export function LinePanel({ field, lines, frame }: { field: string; lines: Line[]; frame: Frame }): VNode {
  const drawing = useMemo(() => drawingOf(lines, frame), [lines, frame.palette]);
  return (
    <section class="card panel" aria-label={field}>
      <header>
        <h2>{field}</h2>
        {lines.map((line, at) => (
          <span class="reading">
            <Swatch color={frame.palette.series[at]} />
            <span class="muted clip">{frame.labels[at]}</span>
            {reading(line, frame)}
          </span>
        ))}
      </header>
      <Plot frame={frame} drawing={drawing} label={`Line chart of ${field}`} />
    </section>
  );
}
