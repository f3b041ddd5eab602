export interface Month {
  time: Date;
  mean: number;
}

const BLOCKS = ' ▁▂▃▄▅▆▇█';
const [LOWEST, DEGREES_A_LINE, LINES] = [-5, 5, 7];
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** A bar for each month, and the figures beneath. */
export function chart(title: string, months: Month[]): string {
  const bars = Array.from({ length: LINES }, (_, line) => {
    const floor = LOWEST + (LINES - 1 - line) * DEGREES_A_LINE;
    const eighths = (mean: number) =>
      Math.round(Math.min(1, Math.max(0, (mean - floor) / DEGREES_A_LINE)) * 8);
    return `${String(floor).padStart(4)} ┤${months.map(({ mean }) => BLOCKS[eighths(mean)]).join('')}`;
  });
  const years = [...new Set(months.map(({ time }) => time.getUTCFullYear()))];
  const cells = (texts: string[]) => texts.map((text) => text.padStart(6)).join('');
  const figures = (year: number) =>
    months.filter(({ time }) => time.getUTCFullYear() === year).map(({ mean }) => mean.toFixed(2));
  return [
    title,
    ...bars,
    `      ${years.map((year) => String(year).padEnd(12)).join('')}`.trimEnd(),
    '',
    `    ${cells(MONTHS)}`,
    ...years.map((year) => `${year}${cells(figures(year))}`),
    '',
  ].join('\n');
}
