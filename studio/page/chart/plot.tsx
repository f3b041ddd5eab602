import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import type { Span } from '../../protocol.js';
import { DAY, MINUTE } from '../state/time.js';
import { go } from '../state/view.js';
import type { Palette } from './palette.js';

/** What the panels of one chart have in common. */
export interface Frame {
  span: Span;
  width: number;
  zone: string;
  palette: Palette;
  /** The devices' names. */
  labels: string[];
  /** The time under the pointer. */
  cursor: number | null;
  onCursor(time: number | null): void;
}

export interface Drawing {
  height: number;
  data: uPlot.AlignedData;
  series: uPlot.Series[];
  yAxis: uPlot.Axis;
  yScale?: uPlot.Scale;
  draw?(plot: uPlot): void;
}

/** uPlot's table of tick formats: the least step, the usual label, and that for a new year, month, day, and so on. */
const DATE = '\n{MMM} {D}';
const FULL_DATE = `${DATE}, {YYYY}`;
const TICK_FORMATS = [
  [365 * DAY, '{YYYY}', null, null, null, null, null, null, 1],
  [28 * DAY, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [DAY, '{MMM} {D}', '\n{YYYY}', null, null, null, null, null, 1],
  [MINUTE, '{HH}:{mm}', FULL_DATE, null, DATE, null, null, null, 1],
  [1000, '{HH}:{mm}:{ss}', FULL_DATE, null, DATE, null, null, null, 1],
  [1, ':{ss}.{fff}', `${DATE} {HH}:{mm}`, null, `${DATE} {HH}:{mm}`, null, '\n{HH}:{mm}', null, 1],
];

function zoom(plot: uPlot): void {
  const { left, width } = plot.select;
  // The other panels mirror the selection, without an event of their own.
  if (width < 4 || !plot.cursor.event) return;
  const [from, to] = [Math.floor(plot.posToVal(left, 'x')), Math.ceil(plot.posToVal(left + width, 'x'))];
  go({ range: { from, to }, live: false });
}

function optionsOf({ span, width, zone, palette, onCursor }: Frame, drawing: Drawing): uPlot.Options {
  const axis: uPlot.Axis = {
    stroke: palette.text,
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    grid: { stroke: palette.grid, width: 1 },
    ticks: { show: false },
  };
  const report = (plot: uPlot): void => {
    const { left = -1, event } = plot.cursor;
    if (event) onCursor(left < 0 ? null : plot.posToVal(left, 'x'));
  };
  return {
    width,
    height: drawing.height,
    ms: 1,
    tzDate: (time) => uPlot.tzDate(new Date(time), zone),
    padding: [8, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, sync: { key: 'chart' }, drag: { setScale: false }, points: { show: false } },
    scales: { x: { range: [span.from, span.to] }, y: drawing.yScale ?? {} },
    axes: [
      { ...axis, size: 40, space: 70, values: TICK_FORMATS },
      { ...axis, size: 56, ...drawing.yAxis },
    ],
    series: [{}, ...drawing.series],
    hooks: { setSelect: [zoom], setCursor: [report], draw: [(plot) => drawing.draw?.(plot)] },
  };
}

/** One canvas. Dragging across it zooms every panel, by asking for the narrower range. */
export function Plot({ frame, drawing, label }: { frame: Frame; drawing: Drawing; label: string }): VNode {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const plot = new uPlot(optionsOf(frame, drawing), drawing.data, holder.current!);
    return () => {
      plot.destroy();
      // The next plot has other times under the pointer, and may never see it leave.
      frame.onCursor(null);
    };
  }, [drawing, frame.width, frame.zone]);
  return (
    <div ref={holder} class="plot" role="img" aria-label={label} style={{ height: `${drawing.height}px` }} />
  );
}
