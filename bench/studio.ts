// The studio's first chart of 10 million points against the bare `downsample` query, and its fleet view at 10,000
// devices. It runs the built CLI and the Chromium on PATH: run `npm run build` first.
import { column, connect, defineDevice } from '../src/index.js';
import { createNamespace, startServer } from '../src/testing/index.js';
import { launchChromium } from '../test/browser/support/chromium.js';
import { TempFolder } from '../test/codegen/support/temp-project.js';
import { runStudio } from '../test/studio/support/run-studio.js';

const POINTS = 10_000_000;
const DEVICES = 10_000;
const ROUNDS = 5;
const START = Date.UTC(2025, 0);
const COLUMNS = { id: column.key(), time: column.time('ms'), power: column.field('DOUBLE') };
const STORAGES = [
  ['tree', defineDevice('root.bench.meters', COLUMNS)],
  ['table', defineDevice({ database: 'bench', table: 'meters' }, COLUMNS)],
] as const;

/** Runs in the page: milliseconds from the start of its navigation to the frame that shows a canvas. */
const CHART_DRAWN = `window.drawn = new Promise((resolve) => new MutationObserver(() => {
  if (document.querySelector('canvas')) requestAnimationFrame(() => resolve(performance.now()));
}).observe(document, { childList: true, subtree: true }))`;

async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

const median = (times: number[]): number => Math.round(times.toSorted((a, b) => a - b)[times.length >> 1]!);

await using server = await startServer({ heap: 3072 });
await using browser = await launchChromium();
for (const [kind, Meter] of STORAGES) {
  await using namespace = await createNamespace({ url: server.url });
  await using db = await connect({ url: namespace.url, models: [Meter] });
  await db.schema.push();
  const meters = db.repository(Meter);
  const time = new Float64Array(POINTS).map((_, at) => START + at * 1000);
  const power = time.map((_, at) => (at === 7_654_321 ? 999 : Math.sin(at / 50_000) + (at % 7) / 10));
  await meters.insertColumns({ id: 'big', time, power });
  await meters.insert(
    Array.from({ length: DEVICES - 1 }, (_, at) => ({ id: `m${at}`, time: START, power: at })),
  );
  await db.pool.executeNonQueryStatement('FLUSH');

  const studio = await runStudio(['--url', namespace.url], { cwd: new TempFolder().dir });
  try {
    const page = await browser.newPage({ viewport: { width: 1366, height: 850 } });
    await page.addInitScript(CHART_DRAWN);
    await page.goto(studio.url);
    const query = meters
      .query()
      .where({ id: 'big' })
      .range(START, START + POINTS * 1000);
    const bare = (): Promise<unknown> => query.downsample('power', { buckets: 1200 }).all();
    await bare();
    const [bareTimes, chartTimes]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      bareTimes.push(await timed(bare));
      await page.goto(`${studio.url}?view=chart&device=["big"]`);
      chartTimes.push(await page.evaluate<number>('drawn'));
      await page.getByText('to 999').waitFor();
    }
    await page.close();
    const [chart, allowed] = [median(chartTimes), Math.round(1.5 * median(bareTimes) + 300)];
    console.log(
      `${kind}: first chart ${chart} ms (${chartTimes.map(Math.round).join(', ')}), bare downsample ` +
        `${median(bareTimes)} ms (${bareTimes.join(', ')}); allowed ${allowed} ms: ${chart <= allowed ? 'met' : 'MISSED'}`,
    );

    for (const sort of [null, { by: 'power', descending: true }]) {
      const fleet = (at: number): Promise<number> =>
        timed(() => studio.ask('fleet', { model: 'Meters', search: '', sort, page: at }));
      const first = await fleet(0);
      const later: number[] = [];
      for (const at of [1, 50, 100, 150, 199]) later.push(await fleet(at));
      console.log(
        `${kind}: fleet by ${sort?.by ?? 'key'}: first page ${first} ms, later pages ${median(later)} ms`,
      );
    }
  } finally {
    await studio.stop();
  }
}
