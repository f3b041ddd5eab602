import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect } from 'chai';
import { connect, Field, Key, SpoolError, Time } from '../../src/index.js';
import { startProxy } from '../support/proxy.js';
import { sharedServer } from '../support/servers.js';
import { RUN_ID } from '../support/names.js';
import { modelOf, recordingLogger } from './support/subjects.js';

const FIXTURE = new URL('./fixtures/version-1.spool', import.meta.url);
const ROW = {
  BOOLEAN: true,
  INT32: -2,
  INT64: 9007199254740993n,
  FLOAT: 0.5,
  DOUBLE: -1.25,
  TEXT: '温',
  STRING: '',
  TIMESTAMP: new Date(258),
  DATE: '2024-02-29',
  BLOB: Buffer.from([0, 255]),
};
const NULLS = Object.fromEntries(Object.keys(ROW).map((type) => [type, null]));
const ROWS = [
  { id: 'a b', no: -7, time: 1, ...ROW },
  { id: 'a b', no: -7, time: 2, ...NULLS, DATE: '1999-12-31' },
];
/** The two rows as docs/spool-format.md lays them out. */
const KEYS = '00000003 612062 00000002 2d37';
const BODY = `00000002
  ${KEYS} 0000000000000001 0000 01 fffffffe 0020000000000001 3f000000 bff4000000000000
    00000003 e6b8a9 00000000 0000000000000102 0134d765 00000002 00ff
  ${KEYS} 0000000000000002 ff02 01310abf`.replace(/\s/g, '');

function recordsOf(bytes) {
  const records = [];
  for (let at = 16; at < bytes.length; at += 8 + bytes.readUInt32BE(at)) {
    const payload = bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at));
    expect(bytes.readUInt32BE(at + 4)).to.equal(crc32(payload, bytes.readUInt32BE(12)));
    records.push(payload);
  }
  return records;
}

describe("the spool's format", () => {
  const fields = Object.fromEntries(
    Object.keys(ROW).map((type) => [type, Field(type, { nullable: true, name: `a${type}` })]),
  );
  const members = { id: Key(), no: Key('number'), time: Time('ms'), ...fields };
  const { Reading } = modelOf('aligned', members, { database: 'root.spool', name: 'samples' });
  let spool, file, down;
  beforeEach(async () => {
    spool = mkdtempSync(join(tmpdir(), 'iotdb-spool-'));
    file = join(spool, '000000000001.spool');
    down = await startProxy(await sharedServer());
    await down.refuse();
  });
  afterEach(() => rmSync(spool, { recursive: true }));

  const offline = () =>
    connect({ url: down.url, models: [Reading], precision: 'ms', logger: recordingLogger() });

  it('is written as its specification says', async () => {
    const db = await offline();
    const writer = db.repository(Reading).writer({ spool });
    await Promise.all(ROWS.map((row) => writer.write(row)));
    await db.close({ signal: AbortSignal.abort() }).catch((error) => expect(error.remaining).to.equal(2));

    const bytes = readFileSync(file);
    const [header, rows] = recordsOf(bytes);
    expect(bytes.toString('latin1', 0, 12)).to.equal('IOTSPOOL\0\0\0\x01');
    expect(JSON.parse(header.subarray(1))).to.deep.equal({
      kind: 'tree',
      location: ['root', 'spool', 'samples'],
      precision: 'ms',
      keys: ['string', 'number'],
      fields: Object.keys(ROW).map((type) => ({ name: `a${type}`, type })),
    });
    expect(rows.toString('hex')).to.equal(`52${BODY}`);
  });

  /** Checks that a stored file's rows all reach the server. */
  async function expectDelivery(fixture, Reading) {
    // The file names its database, so that is moved into this run's own, and the header sealed again.
    const bytes = readFileSync(fixture);
    const [header] = recordsOf(bytes);
    const moved = Buffer.from(header.toString().replace('"spool"', `"${RUN_ID}_spool"`));
    const head = Buffer.alloc(8);
    head.writeUInt32BE(moved.length);
    head.writeUInt32BE(crc32(moved, bytes.readUInt32BE(12)), 4);
    writeFileSync(
      file,
      Buffer.concat([bytes.subarray(0, 16), head, moved, bytes.subarray(24 + header.length)]),
    );

    await using db = await connect({ url: (await sharedServer()).url, namespace: RUN_ID, models: [Reading] });
    await db.schema.push();
    await db.repository(Reading).writer({ spool }).close();
    expect((await db.repository(Reading).query().all()).map((row) => ({ ...row }))).to.deep.equal(ROWS);
  }

  it('of version 1 is still delivered whole', () => expectDelivery(FIXTURE, Reading));

  for (const [kind, storage, database] of [
    ['tree', 'aligned', 'root.spool'],
    ['table', 'table', 'spool'],
  ]) {
    it(`that the release wrote for a ${kind} model is still delivered whole`, () => {
      const columns = Object.keys(ROW).map((type) => [
        type,
        Field(type, { nullable: true, name: `a${type.toLowerCase()}` }),
      ]);
      const model = modelOf(
        storage,
        { ...members, ...Object.fromEntries(columns) },
        { database, name: 'released' },
      );
      return expectDelivery(new URL(`./fixtures/release-${kind}.spool`, import.meta.url), model.Reading);
    });
  }

  it('of a later version is refused, and left as it is', async () => {
    const bytes = readFileSync(FIXTURE);
    bytes.writeUInt32BE(2, 8);
    writeFileSync(file, bytes);
    await using db = await offline();
    expect(() => db.repository(Reading).writer({ spool })).to.throw(SpoolError, /format 2.*Upgrade/);
    expect(readFileSync(file)).to.deep.equal(bytes);
  });
});
