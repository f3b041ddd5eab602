import { checkServerIdentity } from 'node:tls';
import { expect } from 'chai';
import { connect, Field } from '../../src/index.js';
import { MeasurementNode, Session, Tablet, Template, TSDataType } from '../../src/session/index.js';
import { modelOf, numbered, recordingLogger, simpleMembers } from '../repository/support/subjects.js';
import { eventually, failure } from '../support/outcomes.js';
import { nanoTlsServer } from '../support/servers.js';
import { closedAfterEach, QUICK_RETRY, rampTablet, select } from './support/fixtures.js';
import { firstPage, intBlock, OK, startStandIn } from './support/stand-in.js';

describe('states that a real server will not give on demand', () => {
  const keep = closedAfterEach();

  async function scripted(script) {
    const standIn = keep(await startStandIn(script));
    return { standIn, session: keep(new Session({ nodeUrls: standIn.nodeUrls, ...QUICK_RETRY })) };
  }

  it('make a write wait and go again, within the bound, when they are temporary', async () => {
    const marked = { 1: 4242, 5: true };
    const statuses = [721, 901, 907, 1003, 1103, 605, 610, 1701, 1705].map((code) => ({ 1: code }));
    for (const status of [
      ...statuses,
      marked,
      { 1: 302, 3: [OK, marked] },
      { 1: 302, 3: [{ 1: 4242 }], 5: true },
    ]) {
      const { standIn, session } = await scripted({ insertTablet: (_, turn) => (turn === 3 ? OK : status) });
      await session.insertTablet(rampTablet('root.a.d', 2));
      await failure(session.insertTablet(rampTablet('root.a.d', 2)), { status: status[1] });
      expect(standIn.named('insertTablet'), JSON.stringify(status)).to.have.length(3 + 5);
    }
  });

  it("do not include the caller's mistakes, even if a stopping node marks them so", async () => {
    const { standIn, session } = await scripted({ insertTablet: () => ({ 1: 803, 5: true }) });
    await failure(session.insertTablet(rampTablet('root.a.d', 2)), { status: 803, needRetry: true });
    expect(standIn.named('insertTablet')).to.have.length(1);
  });

  it('make a query go again before it has given a row', async () => {
    for (const code of [721, 722, 1012, 1103, 2207]) {
      const { session } = await scripted({
        executeStatementV2: (_, turn) => (turn < 3 ? { 1: { 1: code } } : firstPage([intBlock(7)], false)),
      });
      expect(await select(session, 'SELECT v FROM root.a.d')).to.deep.equal([[7, 7]]);
    }
  });

  it('never repeat an INSERT without times after 606, whose outcome is unknown', async () => {
    const { standIn, session } = await scripted({ executeStatementV2: () => ({ 1: { 1: 606, 5: true } }) });
    await failure(session.executeNonQueryStatement('INSERT INTO root.a.d(v) VALUES (1)'), {
      status: 606,
      outcome: 'unknown',
    });
    expect(standIn.named('executeStatementV2')).to.have.length(1);
  });

  for (const [code, cause] of [
    [820, /password has expired/],
    [822, /account is locked/],
  ]) {
    it(`keep a writer's rows through ${code}, and name the cause`, async () => {
      let mended = false;
      const { standIn, session } = await scripted({
        openSession: ({ link }) => (mended ? { 1: OK, 2: 2, 3: BigInt(link) } : { 1: { 1: code } }),
        // A user who may not read the schema just writes.
        executeStatementV2: () => ({ 1: { 1: 803 } }),
      });
      await failure(session.open(), { status: code }, cause);
      const [{ Reading }, logger, rejected] = [modelOf('aligned', simpleMembers()), recordingLogger(), []];
      const db = keep(
        await connect({
          url: standIn.nodeUrls[0],
          models: [Reading],
          precision: 'ms',
          logger,
          ...QUICK_RETRY,
        }),
      );
      const writer = db
        .repository(Reading)
        .writer({ maxDelay: 1, onError: (_, rows) => rejected.push(...rows) });
      await Promise.all(numbered(20, { devices: 1 }).map((row) => writer.write(row)));
      await eventually(() => expect(logger.warnings.join()).to.match(cause));
      mended = true;
      await writer.flush();
      expect([rejected, standIn.named('insertTablet').map(({ args }) => args[7])]).to.deep.equal([[], [20]]);
    });
  }

  it('refuse the four newer types on 1.3.2 before any is sent, naming the version that has them', async () => {
    const { standIn, session } = await scripted({
      getProperties: () => ({ 1: '1.3.2', 2: [], 3: 'ms', 4: 1 }),
    });
    const template = new Template('t');
    template.addToTemplate(new MeasurementNode('v', TSDataType.DATE));
    const { Reading } = modelOf('aligned', { ...simpleMembers(), image: Field('BLOB') });
    for (const call of [
      () => session.insertRecord('root.a.d', 1, ['v'], [TSDataType.STRING], ['x']),
      () =>
        session.insertTablet(
          Tablet.fromColumns('root.a.d', [{ name: 'v', type: TSDataType.TIMESTAMP }], [1], [[1]]),
        ),
      () => session.createTimeseries('root.a.d.v', TSDataType.BLOB, 0, 0),
      () => session.createSchemaTemplate(template),
      () => connect({ url: standIn.nodeUrls[0], models: [Reading] }),
    ]) {
      await failure(
        call,
        { code: 'UNSUPPORTED_SERVER' },
        /BLOB or STRING needs IoTDB 1\.3\.3 or newer.* runs 1\.3\.2/,
      );
    }
    await session.insertRecord('root.a.d', 1, ['v'], [TSDataType.TEXT], ['x']);
    const sent = ['insertRecord', 'insertTablet', 'createTimeseries', 'createSchemaTemplate'];
    expect(sent.map((name) => standIn.named(name).length)).to.deep.equal([1, 0, 0, 0]);
  });
});

describe('a node that is advertised by an address that its certificate lacks', () => {
  const keep = closedAfterEach();

  it('is left out with a warning that names tls.servername, which then cures it', async () => {
    const { ca, port } = await nanoTlsServer();
    const dnsOnly = (host, cert) => checkServerIdentity(host, { ...cert, subjectaltname: 'DNS:localhost' });
    for (const servername of [undefined, 'localhost']) {
      const logger = recordingLogger();
      const tls = { ca, checkServerIdentity: dnsOnly, ...(servername && { servername }) };
      const session = keep(new Session({ host: 'localhost', port, tls, logger }));
      await session.open();
      // As when a cluster names one of its nodes.
      const node = session.runner.cluster.nodes.learn(
        { host: '127.0.0.1', port },
        { host: 'localhost', port },
      );
      await eventually(() => node.state === 'up' || node.failures > 0);
      expect(node.state === 'up').to.equal(servername !== undefined);
      expect(logger.warnings.map((text) => text.includes('tls.servername'))).to.deep.equal(
        servername ? [] : [true],
      );
    }
  });
});
