// One task of as-of.ts. It is plain JavaScript on the built package, so that no compiler adds to its memory.
import { performance } from 'node:perf_hooks';
import { column, connect, defineDevice } from 'iotdb-orm';

const [url, task, kind, rowsText, sitesText] = process.argv.slice(2);
const SITES = Number(sitesText);
/** The weather has one row for this many readings. */
const STEP = 10;
const perSite = Number(rowsText) / SITES;
const database = `as_of_${SITES}`;

const model = (table) =>
  defineDevice(kind === 'tree' ? `root.${database}.${table}` : { database, table }, {
    site: column.key(),
    time: column.time('ms'),
    level: column.field('DOUBLE'),
    spare: column.field('DOUBLE'),
  });
const models = [model('readings'), model('weather')];
const db = await connect({ url, models, timeout: '10m' });
const [readings, weather] = models.map((each) => db.repository(each));

async function fill(repository, step) {
  const time = Float64Array.from({ length: perSite / step }, (_, row) => row * step);
  for (let site = 0; site < SITES; site++)
    await repository.insertColumns({ site: `s${site}`, time, level: time, spare: time });
}

async function check(query, expected, isRight) {
  let count = 0;
  for await (const rows of query.batches()) for (const row of rows) if (isRight(row)) count++;
  if (count !== expected) throw new Error(`${count} of ${expected} rows are right.`);
}

const tasks = {
  async write() {
    await db.schema.push();
    await fill(readings, 1);
    await fill(weather, STEP);
    await db.sql`FLUSH`.execute();
  },
  async both() {
    await check(readings.query(), SITES * perSite, (row) => row.level === row.time);
    await check(weather.query(), (SITES * perSite) / STEP, (row) => row.level === row.time);
  },
  /** The least that any join adds: a second object for each row. */
  async floor() {
    const gainsObject = (row) => {
      row.weather = { site: row.site, time: row.time, level: row.level, spare: row.spare };
      return row.weather.time === row.time;
    };
    await check(readings.query(), SITES * perSite, gainsObject);
    await check(weather.query(), (SITES * perSite) / STEP, (row) => row.level === row.time);
  },
  join: () =>
    check(
      readings.query().asOf(weather.query(), { as: 'weather', on: ['site'] }),
      SITES * perSite,
      ({ site, time, weather }) =>
        weather.site === site && weather.level <= time && weather.level > time - STEP,
    ),
};

const start = performance.now();
await tasks[task]();
const millis = Math.round(performance.now() - start);
await db.close();
console.log(JSON.stringify({ millis, megabytes: Math.round(process.resourceUsage().maxRSS / 1024) }));
