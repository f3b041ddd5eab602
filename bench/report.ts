import type { Sample } from './clients/commands.js';
import type { Scenario } from './scenarios.js';
import { standsFor, type Target } from './jobs.js';

/** The samples of each `scenario/run`. */
export type Results = ReadonlyMap<string, readonly Sample[]>;

export function middleOf(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

function median(samples: readonly Sample[], figure: keyof Sample): number {
  return middleOf(samples.map((sample) => sample[figure] ?? NaN));
}

export function markdownTable(header: string[], rows: string[][]): string {
  const widths = header.map((_, at) => Math.max(...[header, ...rows].map((cells) => cells[at]!.length)));
  return [header, widths.map((width) => '-'.repeat(width)), ...rows]
    .map((cells) => `| ${cells.map((cell, at) => cell.padEnd(widths[at]!)).join(' | ')} |`)
    .join('\n');
}

export function scenarioReport(scenario: Scenario, results: Results): string {
  const rows = [...results].map(([name, samples]) => {
    const walls = samples.map((sample) => Math.round(sample.wall));
    const shown = (figure: keyof Sample): string => median(samples, figure).toFixed(0).replace('NaN', '');
    const ours = ['orm', 'baseline', 'generic'].includes(scenario.runs[name]!.client);
    const range = `${Math.min(...walls)}-${Math.max(...walls)}`;
    return [
      name,
      shown('wall'),
      range,
      shown('cpu'),
      ours ? `${shown('delay')} / ${shown('worstDelay')}` : '',
    ];
  });
  const size =
    scenario.rows > 0 ? `: ${scenario.rows.toLocaleString('en')} rows, devices: ${scenario.devices}` : '';
  const header = ['Run', 'Wall ms', 'Range', 'CPU ms', 'Loop delay p99 / worst'];
  return `${scenario.name}${size}\n\n${markdownTable(header, rows)}\n`;
}

export function targetReport(targets: readonly Target[], results: Results): string {
  const rows = targets.map(({ job, title, measure, unit, bound }) => {
    const value = measure((name, figure = 'wall') => {
      const medians = [...results]
        .filter(([run]) => standsFor(name, run))
        .map(([, all]) => median(all, figure));
      return medians.length > 0 ? Math.min(...medians) : NaN;
    });
    const target = bound?.join(' ') ?? '';
    if (Number.isNaN(value)) return [job, title, target, '', 'not measured'];
    const measured = `${value.toFixed(unit.startsWith('x') ? 2 : 0)} ${unit}`;
    if (!bound) return [job, title, target, measured, ''];
    const met = bound[0] === 'at least' ? value >= bound[1] : value <= bound[1];
    return [job, title, target, measured, met ? 'met' : 'MISSED'];
  });
  return markdownTable(['Job', 'What', 'Target', 'Measured', 'Verdict'], rows);
}
