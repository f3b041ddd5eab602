import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { Field, Key, Time } from '../../src/index.js';
import { csvRows } from '../../src/exchange/csv/csv-rows.js';
import { importSettings } from '../../src/exchange/csv/import-options.js';
import { splitLine } from '../../src/exchange/csv/split-line.js';
import { RowParser } from '../../src/exchange/row-parser.js';
import { RowBuffer } from '../../src/model/record/row-buffer.js';
import { resolveModel, withCodec } from '../../src/model/resolve-model.js';
import { modelOf } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';
import { meterMembers } from './support.js';

/** The rows that an import would store. */
async function rowsOf(content, options = {}, members = meterMembers()) {
  const model = withCodec(
    resolveModel(modelOf('aligned', members, { database: 'root.site', name: 'm' }).Reading),
    'ms',
  );
  const parser = new RowParser(model, new RowBuffer(model, 1, 2 ** 24));
  const settings = importSettings(options, Object.keys(members), 'UTC');
  const rows = [];
  for await (const batch of csvRows(parser, [content].flat(), settings, {})) rows.push(...batch);
  return rows;
}

const CLEAN = 'id,time,power,note\na,2024-03-04T15:00:00Z,1234.5,Grüße €\nb,2024-03-14T00:30:00Z,-0.25,\n';
const ROWS = [
  { id: 'a', time: new Date('2024-03-04T15:00Z'), power: 1234.5, note: 'Grüße €' },
  { id: 'b', time: new Date('2024-03-14T00:30Z'), power: -0.25, note: null },
];
const semicolons = CLEAN.replaceAll(',', ';');
const dated = (first, second) =>
  semicolons.replace(/2024-03-04.*?Z/, first).replace(/2024-03-14.*?Z/, second);
const line = (cells) => `id,time,power,note\na,2024-01-01,1,\n${cells}\n`;

const SAVED = {
  'nothing unusual': CLEAN,
  tabs: CLEAN.replaceAll(',', '\t'),
  'semicolons and decimal commas': semicolons.replace('1234.5', '1.234,5').replace('0.25', '0,25'),
  'groups of thousands': CLEAN.replace('1234.5', '"1,234.5"'),
  'full-width digits and a minus in brackets': CLEAN.replace('1234.5', '１２３４.５').replace(
    '-0.25',
    '(0.25)',
  ),
  'a byte-order mark': `\uFEFF${CLEAN}`,
  'UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
  'big-endian UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le').swap16(),
  'Windows-1252': Buffer.from(CLEAN.replace('€', '\x80'), 'latin1'),
  'mixed line endings and none at the end': CLEAN.replace('\n', '\r\n').replace('\nb', '\rb').trimEnd(),
  'headers in another case': CLEAN.replace('id,time,power', ' ID ,Timestamp,Power '),
  'a title': `sep=;\n"Meters, site 5"\nTime;of export\n\n${semicolons}`,
  'empty rows and columns': CLEAN.replace(/^(.+)$/gm, ',$1,,\n\n,,,,,,'),
  'spaces after commas': CLEAN.replaceAll(',', ', '),
  'every cell in quotes': CLEAN.replace(/^.+$/gm, (text) => `"${text.replaceAll(',', '","')}"`),
  'a repeated header': CLEAN.replace('\nb', '\nid,time,power,note\nb'),
  'day-first dates': dated('04/03/2024 15:00', '14/03/2024 0:30'),
  'month-first dates': dated('3/4/2024 3:00:00 PM', '3/14/2024 12:30:00 AM'),
  'dates with points': dated('04.03.2024 15:00', '2024.03.14 00:30'),
  'month names': dated('Mon, 04 Mar 2024 15:00:00 GMT', 'March 14th, 2024 1:30 am +1'),
  'compact dates': dated('20240304T150000Z', '14-Mar-24 00:30 UTC'),
  "IoTDB's layout by device":
    'Time,Device,power(DOUBLE),note(TEXT)\r\n2024-03-04T23:00:00.000+08:00,root.site.m.a,1234.5,"Grüße €"\r\n' +
    '2024-03-14T08:30:00.000+08:00,root.site.m.b,-0.25,\r\n',
  "IoTDB's layout by series":
    'Time,root.site.m.a.power,root.site.m.b.power,root.site.m.a.note\r\n' +
    '2024-03-04T15:00:00.000Z,1234.5,,"Grüße €"\r\n2024-03-14T00:30:00.000Z,,-0.25,\r\n',
};

describe('reading a CSV file', () => {
  for (const [name, content] of Object.entries(SAVED)) {
    it(`gives the same rows with ${name}, whole or byte by byte`, async () => {
      expect(await rowsOf(content)).to.deep.equal(ROWS);
      expect(await rowsOf(Array.from(Buffer.from(content), (byte) => Buffer.of(byte)))).to.deep.equal(ROWS);
    });
  }

  it('reads decimals as Number does', async () => {
    const texts = fc.sample(fc.stringMatching(/^-?\d{1,10}(\.\d{0,9})?$/), { seed: 20, numRuns: 3000 });
    const rows = await rowsOf(`id,time,power\n${texts.map((text) => `a,2024-01-01,${text}\n`).join('')}`);
    expect(rows.map(({ power }) => power)).to.deep.equal(texts.map(Number));
  });

  it('splits a line as csv-parse does, or leaves it to csv-parse', () => {
    const lines = fc.sample(fc.stringMatching(/^[",,"a ä]{1,9}$/), { seed: 20, numRuns: 5000 });
    const split = lines.filter((text) => splitLine(text, ','));
    expect(split.filter((text) => text[0] === '"')).to.have.length.above(100);
    for (const text of split)
      expect([splitLine(text, ',').cells], text).to.deep.equal(parse(text, { relax_quotes: true }));
  });

  it('keeps cells and line numbers where a cell of two lines comes late in a file', async () => {
    const content = `${line('a,2024-01-02,1,ä\r\n'.repeat(5000))}a,2024-01-03,1,"x\ny"\r\nb,2024-01-03,1,""\nbad`;
    const lines = [];
    const rows = await rowsOf(content, { onInvalid: (_, { line }) => lines.push(line) });
    expect(rows.map(({ note }) => note)).to.deep.equal([null, ...Array(5000).fill('ä'), 'x\ny', '']);
    expect(lines).to.deep.equal([5007]);
  });

  it('names the line, the column and the option where a cell is ambiguous', async () => {
    const zone = 'Europe/Berlin';
    for (const [content, words, option, property, value] of [
      [
        line('a,03/04/2024,1,'),
        /line 3, column 'time'.*dateOrder/,
        { dateOrder: 'mdy' },
        'time',
        '2024-03-03T23:00Z',
      ],
      [
        line('a,13/04/24,1,'),
        /line 3, column 'time'.*dateOrder/,
        { dateOrder: 'dmy' },
        'time',
        '2024-04-12T22:00Z',
      ],
      [line('a,2024-01-02,"1,234",'), /line 3, column 'power'.*decimal/, { decimal: '.' }, 'power', 1234],
      [line('a,2024-01-02,1.234,').replaceAll(',', ';'), /line 3.*decimal/, { decimal: ',' }, 'power', 1234],
      [
        line('a,2024-10-27 02:30,1,'),
        /line 3.*disambiguation/,
        { disambiguation: 'later' },
        'time',
        '2024-10-27T01:30Z',
      ],
      [line('a,1700000000,1,'), /line 3.*timeUnit/, { timeUnit: 's' }, 'time', 17e11],
    ]) {
      await failure(rowsOf(content, { zone }), { code: 'INVALID_ROW' }, words);
      const [, row] = await rowsOf(content, { zone, ...option });
      expect(row[property]).to.deep.equal(property === 'time' ? new Date(value) : value);
    }
    await failure(rowsOf(dated('13/04/2024', '04/13/2024')), {}, /both day-first and month-first/);
  });

  it('refuses a malformed file at the right line', async () => {
    for (const [content, words] of [
      ['', /line 1: the file is empty/],
      ['a,2024-01-01,1\n', /found no header/],
      ['PK\x03\x04', /workbook/],
      ['id,time,powr\n', /line 1: .*'powr' \(did you mean 'power'/],
      ['id,time,power,Power\n', /power is given twice/],
      ['a,'.repeat(100_001), /more than 100000 columns/],
      ['time,power\n', /no column gives id/],
      ['Time,root.other.m.a.power\n', /sourcePath/],
      [line('a,2024-01-02,1'), /line 3: the line has 3 cells/],
      [line('a,2024-01-02,1,5,x'), /line 3: the line has 5 cells/],
      [line('a,2024-02-30,1,'), /line 3, column 'time': .*no such day/],
      [line('a,45355.625,1,'), /line 3.*day number/],
      [line('a,2024-01-02 10:00 (CET),1,'), /line 3.*expected a time/],
      [line(',2024-01-02,1,'), /line 3, column 'id': the cell is empty/],
      [line('a,2024-01-02,1,"x\r\n\ny"\n\na,2024-01-03,0x10,'), /line 7, column 'power'/],
      [line('a,2024-01-02,1,"open'), /line 3: a quote is opened and never closed/],
      [line('a,2024-01-02,1,"open\na,2024-01-03,1,"x"'), /line 3: a quoted cell has text after/],
      [line(`a,2024-01-02,${'1'.repeat(401)},`), /line 3.*limit of 400/],
      [
        Buffer.concat([Buffer.from(CLEAN), Buffer.from('a,2024-01-02,1,\xe4\n', 'latin1')]),
        /line 4: .*encoding/,
      ],
    ])
      await failure(rowsOf(content), { code: 'INVALID_ROW' }, words);
  });

  it('refuses a line past the limit without reading on', async () => {
    for (const start of ['', 'id,time,power,note\n', 'id,time,power,note\n"']) {
      const endless = [start, ...Array(100_000).fill(','.repeat(2 ** 16))];
      await failure(rowsOf(endless, { maxLineBytes: 100_000 }), {}, /limit of 100000 bytes/);
    }
  });

  it('maps and skips columns, and reads a named encoding', async () => {
    const content = Buffer.from('Meter,When,power,kW,x\n\xb5\xe7,2024-01-01,9,1,2\n', 'latin1');
    const columns = { meter: 'id', When: 'time', kW: 'power', power: null };
    const [row] = await rowsOf(content, { columns, unknown: 'ignore', encoding: 'gbk' });
    expect(row).to.include({ id: '电', power: 1 });
    await failure(rowsOf(CLEAN, { columns: { kW: 'power' } }), {}, /'kW', which is not in the header/);
  });

  it("reads the escapes and BLOBs of IoTDB's export tool", async () => {
    const members = { device: Key(), time: Time(), note: Field('TEXT'), blob: Field('BLOB') };
    const cells = String.raw`"a\,"b"\n\\",0x61`;
    const row = { device: 'x,y', time: new Date(0), note: 'a,"b"\n\\', blob: Buffer.from('a') };
    const tree = `Time,Device,note,blob\r\n1970-01-01T00:00Z,root.site.m.\`x\\,y\`,${cells}\r\n`;
    expect(await rowsOf(tree, {}, members)).to.deep.equal([row]);
    const table = `time,device,note,blob\r\n1970-01-01T00:00Z,"x\\,y",${cells}\r\n`;
    await failure(rowsOf(table, {}, members), {}, /format: 'iotdb'/);
    expect(await rowsOf(table, { format: 'iotdb' }, members)).to.deep.equal([row]);
  });
});
