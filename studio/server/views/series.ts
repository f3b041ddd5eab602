// Turns a chart's query results into lines and bands, and decides where their gaps are.
import type { Line, Segment } from '../../protocol.js';

/** A pause counts as a gap when it is this many times the usual step. */
const GAP_STEPS = 4;

function median(steps: readonly number[]): number {
  return steps.toSorted((a, b) => a - b)[(steps.length - 1) >> 1] ?? 0;
}

/** Points within one bucket are never a gap apart: `downsample` has left out those between them. */
function longestStep(steps: readonly number[], bucket: number): number {
  return Math.max(bucket, GAP_STEPS * median(steps));
}

export function lineOf(points: readonly (readonly [time: number, value: number])[], bucket: number): Line {
  const steps = points.slice(1).map(([time], at) => time - points[at]![0]);
  const longest = longestStep(steps, bucket);
  const line: Line = { times: [], values: [] };
  points.forEach(([time, value], at) => {
    const step = steps[at - 1] ?? 0;
    if (step > longest) {
      line.times.push(time - step / 2);
      line.values.push(null);
    }
    line.times.push(time);
    line.values.push(Number.isFinite(value) ? value : null);
  });
  return line;
}

/** The rows of one bucket: the times of the first and last, the states seen, and the last state. */
export interface StateBucket extends Segment {
  readonly last: string;
}

/** A state holds until the next row. Before a gap and at the end, it holds for one usual step. */
export function bandOf(buckets: readonly StateBucket[], bucket: number): Segment[] {
  const steps = buckets.slice(1).map(({ from }, at) => from - buckets[at]!.to);
  const [usual, longest] = [median(steps), longestStep(steps, bucket)];
  const band: Segment[] = [];
  const add = (segment: Segment): void => {
    const previous = band.at(-1);
    const continues = previous?.to === segment.from && String(previous.states) === String(segment.states);
    if (continues) previous.to = segment.to;
    else band.push(segment);
  };
  buckets.forEach(({ from, to, states, last }, at) => {
    const end = (steps[at] ?? Infinity) <= longest ? buckets[at + 1]!.from : to + usual;
    if (states.length === 1 || end - to < bucket) return add({ from, to: end, states });
    add({ from, to, states });
    add({ from: to, to: end, states: [last] });
  });
  return band;
}
