import { expect } from 'chai';
import { Session, type SessionOptions, Tablet, TSDataType } from '../../src/session/index.js';
import { uniqueName } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { microCompactServer, nanoTlsServer, sharedServer } from '../support/servers.js';
import {
  countOf,
  longDevice,
  newDevice,
  optionsFor,
  QUICK_RETRY,
  rampTablet,
  select,
  useServer,
} from './support/fixtures.js';
import { OK, startStandIn } from './support/stand-in.js';
import { NAMES, ROWS, SCHEMAS, TYPE_NAMES } from './support/ten-types.js';

describe('the transport', () => {
  const server = useServer();
  const sessionOf = (options: SessionOptions) => server.keep(new Session({ ...QUICK_RETRY, ...options }));

  async function expectRoundTrip(session: Session, first: bigint) {
    const database = `root.${uniqueName('wire')}`;
    const times = ROWS.map((_, row) => first + BigInt(row));
    await session.createDatabase(database);
    const path = `${database}.d`;
    await session.executeNonQueryStatement(
      `CREATE ALIGNED TIMESERIES ${path}(${NAMES.map((name, at) => `${name} ${TYPE_NAMES[at]}`).join()})`,
    );
    await session.insertAlignedTablet(
      Tablet.fromColumns(
        path,
        SCHEMAS,
        times,
        NAMES.map((_, at) => ROWS.map((row) => row[at])),
      ),
    );
    // Newer servers refuse times before -1e13, in any precision.
    const past = -(first % 10n ** 13n);
    await session.insertAlignedRecord(path, past, ['c1'], [TSDataType.INT32], [5]);
    const rows = await (
      await session.executeQueryStatement(`SELECT ${NAMES.join()} FROM ${path} WHERE time > 0`)
    ).toArray();
    expect(rows).to.deep.equal(ROWS.map((fields, row) => ({ timestamp: times[row], fields })));
    const early = await (await session.executeRawDataQuery([`${path}.c1`], past, past + 1n)).toArray();
    expect(early).to.deep.equal([{ timestamp: past, fields: [5] }]);
    await session.deleteDatabase(database);
  }

  it('speaks TLS with a CA, and keeps nanoseconds', async () => {
    const session = sessionOf(optionsFor(await nanoTlsServer()));
    expect(await session.serverInfo()).to.include({ precision: 'ns' });
    await expectRoundTrip(session, 1_709_164_800_123_456_789n);
    await session.testInsertTablet(rampTablet(newDevice(), 100_000));
  });

  it('speaks the compact protocol after open(true), also after a reconnect', async () => {
    const proxy = server.keep(await startProxy(await microCompactServer()));
    const session = sessionOf({ nodeUrls: [proxy.nodeUrl] });
    await session.open(true);
    proxy.cut();
    await expectRoundTrip(session, 1_709_164_800_123_456n);
  });

  it('names the likely setting when protocol or TLS do not match', async () => {
    const [plain, compact, secure] = [
      server.options,
      optionsFor(await microCompactServer()),
      optionsFor(await nanoTlsServer()),
    ];
    const refused = (options: SessionOptions, words: RegExp) =>
      failure(sessionOf(options).open(), { name: 'ConnectionError' }, words);
    await refused(compact, /enableRPCCompression \(off here\)/);
    await refused({ ...plain, enableRPCCompression: true }, /enableRPCCompression \(on here\)/);
    await refused({ ...secure, tls: false }, /tls \(off here\).*enable_thrift_ssl/);
    await refused({ ...plain, tls: true }, /tls \(on here\).*enable_thrift_ssl/);
    await refused({ ...secure, tls: true }, /self.signed.*tls\.ca/);
    await refused(
      { ...secure, tls: { ...(secure.tls as object), servername: 'other.test' } },
      /a name that the certificate holds/,
    );
  });

  it('splits a write that is larger than the frame limit', async () => {
    const session = sessionOf({ ...server.options, thriftMaxFrameSize: 20_000, thriftDefaultBufferSize: 1 });
    const [device, other] = [newDevice(), newDevice()];
    const times = Array.from({ length: 3000 }, (_, time) => time);
    const texts = times.map((time) => (time % 7 === 0 ? null : 'é'.repeat(time % 50)));
    const numbers = times.map((time) => (time % 5 === 0 && time % 7 !== 0 ? null : time));
    const schemas = [
      { name: 't', type: TSDataType.TEXT },
      { name: 'v', type: TSDataType.INT32 },
    ];
    await session.insertAlignedTablet(Tablet.fromColumns(device, schemas, times, [texts, numbers]));
    expect(await select(server.admin, `SELECT t, v FROM ${device}`)).to.deep.equal(
      times.map((time) => [time, texts[time], numbers[time]]),
    );
    await session.insertStringRecordsOfOneDevice(
      other,
      times,
      times.map(() => ['v']),
      times.map((time) => [`${time}`]),
    );
    expect(await countOf(server.admin, other)).to.equal(3000);
  });

  it("keeps to the server's limit when that is the lower", async () => {
    const standIn = server.keep(
      await startStandIn({ getProperties: () => ({ 1: '2.0.1', 3: 'ms', 5: 5000 }) }),
    );
    await sessionOf({ nodeUrls: standIn.nodeUrls }).insertTablet(rampTablet('root.a.d', 1000));
    expect(standIn.named('insertTablet').map(({ args }) => args[7])).to.deep.equal([250, 250, 250, 250]);
  });

  it('refuses a row or a statement that cannot fit, before anything is sent', async () => {
    const { proxy, options } = await server.proxied();
    const [session, device] = [sessionOf({ ...options, thriftMaxFrameSize: 20_000 }), newDevice()];
    const tablet = Tablet.fromColumns(
      device,
      [{ name: 'v', type: TSDataType.TEXT }],
      [1, 2],
      [['a', 'b'.repeat(30_000)]],
    );
    const tooLarge = { code: 'FRAME_TOO_LARGE', outcome: 'none' };
    await failure(session.insertTablet(tablet), tooLarge, /One row.*thriftMaxFrameSize/);
    await failure(session.executeNonQueryStatement(`FLUSH${' '.repeat(30_000)}`), tooLarge);
    expect([await countOf(session, device), proxy.accepted]).to.deep.equal([0, 1]);
  });

  it('refuses a reply that is larger than the frame limit, naming the setting', async () => {
    const session = sessionOf({ ...server.options, thriftMaxFrameSize: 20_000 });
    const sql = `SELECT v FROM ${await longDevice(server.admin)}`;
    await failure(select(session, sql), { code: 'FRAME_TOO_LARGE' }, /thriftMaxFrameSize/);
    expect(await select(session, `${sql} LIMIT 1`)).to.deep.equal([[0, 0]]);
  });

  it('lets a write stand, on the same connection, when the advised node refuses or is a wildcard', async () => {
    const gone = await startProxy(await sharedServer());
    await gone.close();
    const wildcard = server.keep(await startStandIn());
    const advice = [
      ['127.0.0.1', gone.port],
      ['0.0.0.0', wildcard.port],
      ['::', wildcard.port],
    ];
    const standIn = server.keep(
      await startStandIn({
        insertTablet: (_, turn) => ({ ...OK, 4: { 1: advice[turn % 3]![0], 2: advice[turn % 3]![1] } }),
      }),
    );
    const notes: string[] = [];
    const session = sessionOf({
      nodeUrls: standIn.nodeUrls,
      logger: { debug: (_, note) => notes.push(note), warn() {} },
    });
    for (let write = 0; write < 6; write++) await session.insertTablet(rampTablet('root.a.d', 1));
    await eventually(() => expect(notes.join()).to.include(`${gone.nodeUrl} is left out`));
    await session.insertTablet(rampTablet('root.a.d', 1));
    expect(standIn.named('insertTablet').map(({ link }) => link)).to.deep.equal(Array(7).fill(1));
    expect(wildcard.named('openSession')).to.deep.equal([]);
    expect(notes.join()).not.to.match(/0\.0\.0\.0|\[::\]/);
  });
});
