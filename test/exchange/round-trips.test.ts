import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { Field, Key, Time, toJson } from '../../src/index.js';
import { TIMES, VALUES } from '../model/random-values.js';
import { BOTH_MODELS, closeClients } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';
import { nanoTlsServer } from '../support/servers.js';
import { openModel } from './support.js';

const SEED = 20;
const odd = (arbitrary, ...values) => fc.oneof(arbitrary, fc.constantFrom(...values));
const ODD_NUMBERS = [NaN, Infinity, -Infinity, -0];
const ODD_TEXTS = [
  '',
  ' ',
  '=1+1',
  "'=x",
  "'",
  '"',
  'a\r\nb',
  '\n',
  'null',
  'a\\,b',
  ' a;b ',
  '\uFEFF',
  '-1',
  '\0',
];
const transformed = (type, to, from) => Field(type, { nullable: true, transform: { to, from } });

const FIELDS = {
  ...Object.fromEntries(Object.keys(VALUES).map((type) => [`v${type}`, Field(type, { nullable: true })])),
  count: Field('INT64', { nullable: true, as: 'number' }),
  decimal: Field('FLOAT', { nullable: true, as: 'decimal' }),
  json: transformed('TEXT', JSON.stringify, JSON.parse),
  seen: transformed(
    'INT64',
    (date) => BigInt(date.getTime()),
    (millis) => new Date(Number(millis)),
  ),
  serial: transformed(
    'TEXT',
    (serial) => serial.toString(16),
    (hex) => BigInt(`0x${hex}`),
  ),
};
const FIELD_VALUES = {
  ...Object.fromEntries(Object.entries(VALUES).map(([type, values]) => [`v${type}`, values])),
  vFLOAT: odd(VALUES.FLOAT, ...ODD_NUMBERS),
  vDOUBLE: odd(VALUES.DOUBLE, ...ODD_NUMBERS),
  vTEXT: odd(VALUES.TEXT, ...ODD_TEXTS),
  vBLOB: odd(VALUES.BLOB, ...['', '0x61', '+A=='].map((base64) => Buffer.from(base64, 'base64'))),
  count: fc.maxSafeInteger(),
  decimal: fc.integer({ min: -99999, max: 99999 }).map((hundredths) => hundredths / 100),
  json: fc.constantFrom(1, '1', 'off', false, { at: '2024-01-01T00:00:00.000Z', list: [1, null] }),
  seen: VALUES.TIMESTAMP,
  serial: fc.bigInt({ min: 0n, max: 2n ** 80n }),
};

const members = (unit) => ({
  id: Key(),
  time: Time(unit === 'date' ? undefined : unit),
  n: Field('INT32'),
  ...FIELDS,
});
const plain = (rows) => rows.map((row) => ({ ...row })).sort((a, b) => a.n - b.n);

/** Rows with distinct times. The first is in January 1970, where milliseconds look like seconds. */
function randomRows(unit, times = TIMES[unit]) {
  const nullable = Object.entries(FIELD_VALUES).map(([name, values]) => [name, fc.option(values)]);
  const row = fc.record({
    id: fc.constantFrom('a', '=b', 'c, "d"'),
    time: times,
    ...Object.fromEntries(nullable),
  });
  const rows = fc.sample(row, { seed: SEED, numRuns: 150, unbiased: true });
  rows[0].time = { date: new Date(17e8), ms: 17e8, us: 17n * 10n ** 11n, ns: 17n * 10n ** 14n }[unit];
  return rows.map((each, n) => ({ ...each, n }));
}

async function checkRoundTrips(storage, unit, rows, options?) {
  const source = await openModel(storage, members(unit), options);
  const copy = await openModel(storage, members(unit), options);
  await source.repo.insert(rows);
  const read = await source.repo.query().all();
  const parsed = JSON.parse(JSON.stringify(toJson(read))).map((json) => source.repo.parse(json));
  expect(plain(parsed)).to.deep.equal(plain(rows));
  expect(parsed[0]).to.be.instanceOf(source.Reading);
  expect(await copy.repo.importCsv(source.repo.query().csv())).to.deep.equal({ rows: rows.length });
  expect(plain(await copy.repo.query().all())).to.deep.equal(plain(rows));
}

describe('rows through JSON and CSV', () => {
  afterEach(closeClients);

  for (const storage of BOTH_MODELS) {
    for (const unit of Object.keys(TIMES))
      it(`come back exactly, with time as ${unit} (${storage})`, () =>
        checkRoundTrips(storage, unit, randomRows(unit)));

    it(`keep every digit on a nanosecond server (${storage})`, async () => {
      const rows = randomRows('ns', fc.bigInt({ min: -(4n * 10n ** 18n), max: 4n * 10n ** 18n }));
      await checkRoundTrips(storage, 'ns', rows, { server: await nanoTlsServer() });
    });

    it(`are written as CSV from rows, selections, summaries and raw SQL (${storage})`, async () => {
      const fields = { level: Field('FLOAT'), note: Field('TEXT', { nullable: true }) };
      const { db, repo, source } = await openModel(storage, { id: Key(), time: Time('ms'), ...fields });
      const notes = ['=SUM(A1)', '', null, 'a,"b"'];
      await repo.insert(notes.map((note, time) => ({ id: 'a', time, level: -8.6, note })));
      const query = repo.query().orderBy('time');
      expect(await text(query.csv())).to.equal(
        'id,time,level,note\n' +
          "a,1970-01-01T00:00:00.000Z,-8.6,'=SUM(A1)\n" +
          'a,1970-01-01T00:00:00.001Z,-8.6,""\n' +
          'a,1970-01-01T00:00:00.002Z,-8.6,\n' +
          'a,1970-01-01T00:00:00.003Z,-8.6,"a,""b"""\n',
      );
      expect(await text(query.select('level').limit(1).csv())).to.match(/level\n(.*,)?-8\.6\n$/);
      expect(await text(query.where({ id: 'none' }).csv())).to.equal('id,time,level,note\n');
      const summary = repo
        .query()
        .groupBy('id')
        .aggregate((a) => ({ rows: a.count(), top: a.max('level') }));
      expect(await text(summary.csv())).to.equal('id,rows,top\na,4,-8.6\n');
      const raw =
        storage === 'table'
          ? db.tableSql`SELECT time, note FROM ${db.sql.raw(source)} ORDER BY time DESC LIMIT 1`
          : db.sql`SELECT note FROM ${db.sql.raw(source)}.a ORDER BY time DESC LIMIT 1`;
      expect(parse(await text(raw.csv()))[1]).to.deep.equal(['1970-01-01T00:00:00.003Z', 'a,"b"']);
      expect((await query.csv({ bom: true }).toArray())[0].toString('hex', 0, 4)).to.equal('efbbbf69');
      await failure(() => query.csv({ bmo: true }), { code: 'INVALID_QUERY' }, /no option 'bmo'/);
      await failure(text(query.csv({ signal: AbortSignal.abort() })), { code: 'ABORTED' });
    });
  }

  it('come back from the CSV of raw tree SQL, by series and by device', async () => {
    const { db, repo, source } = await openModel('aligned');
    const rows = ['a\\,b', '"x"', '=1'].map((note, n) => ({
      id: `d${n}`,
      time: new Date(n),
      power: n,
      note,
    }));
    await repo.insert(rows);
    for (const ending of ['', 'ALIGN BY DEVICE']) {
      const copy = await openModel('aligned');
      await copy.repo.importCsv(db.sql`SELECT * FROM ${db.sql.raw(`${source}.* ${ending}`)}`.csv(), {
        sourcePath: source,
      });
      expect(plain(await copy.repo.query().orderBy('time').all())).to.deep.equal(rows);
    }
  });
});
