import { inspect } from 'node:util';
import { expect } from 'chai';
import {
  ArgumentError,
  ClusterInfoClient,
  Session,
  SessionPool,
  TableSession,
  TableSessionPool,
  Version,
} from '../../src/session/index.js';
import { failure } from '../support/outcomes.js';
import { sharedServer } from '../support/servers.js';
import { closedAfterEach, select } from './support/fixtures.js';
import { startStandIn } from './support/stand-in.js';

describe('the options of a session', () => {
  const keep = closedAfterEach();

  it('can all be set by the builder', async () => {
    const { host, port, username, password, nodeUrls } = await sharedServer();
    const session = keep(
      new Session.Builder()
        .host(host)
        .port(port)
        .username(username)
        .password(password)
        .fetchSize(5000)
        .zoneId('+08:00')
        .thriftDefaultBufferSize(16)
        .thriftMaxFrameSize(1 << 20)
        .enableRedirection(false)
        .version(Version.V_1_0)
        .set({ timeout: '30s' })
        .build(),
    );
    await session.open();
    expect(await session.serverInfo()).to.deep.equal({
      version: (await select(session, 'SHOW VERSION'))[0]![0],
      precision: 'ms',
      maxFrameSize: 1 << 20,
    });
    const pool = keep(
      new SessionPool.Builder().nodeUrls(nodeUrls).user(username).password(password).maxSize(2).build(),
    );
    await pool.ping();
    expect(pool.stats()).to.include({ maxSize: 2, idle: 1 });
  });

  it('serve again when a closed session is opened again', async () => {
    const standIn = keep(await startStandIn());
    const session = keep(new Session({ port: standIn.port, fetchSize: 77, timeout: undefined }));
    await session.open();
    await session.close();
    await failure(session.ping(), { code: 'CLOSED' });
    await session.open();
    await session.executeNonQueryStatement('FLUSH');
    expect(standIn.named('executeStatementV2').map(({ link, args }) => [link, args[4]])).to.deep.equal([
      [2, 77],
    ]);
    expect(standIn.named('closeSession')).to.have.length(1);
  });

  it('are refused by name when unknown or malformed', () => {
    const cases: [object, RegExp][] = [
      [{ hots: 'a' }, /no option 'hots'/],
      [{ database: 'a' }, /no option 'database'/],
      [{ retry: { tries: 2 } }, /^retry: there is no option 'tries'/],
      [{ retry: { attempts: 0 } }, /^retry.attempts/],
      [{ nodeUrls: [] }, /^nodeUrls: /],
      [{ nodeUrls: ['a:1', '::1:6667'] }, /^nodeUrls\[1\]/],
      [{ nodeUrls: ['a:1'], port: 2 }, /either/],
      [{ host: 'a:6667' }, /^host/],
      [{ port: 70000 }, /^port/],
      [{ maxSize: 0 }, /^maxSize/],
      [{ timeout: 'soon' }, /^timeout/],
      [{ tls: 'yes' }, /^tls/],
      [{ version: 'V_9' }, /^version/],
      [{ logger: {} }, /^logger/],
      [{ telemetry: { tracer: {} } }, /^telemetry.tracer/],
    ];
    for (const [options, words] of cases)
      expect(() => new SessionPool(options)).to.throw(ArgumentError, words);
    expect(() => new Session({ maxSize: 2 } as object)).to.throw(ArgumentError, /no option 'maxSize'/);
  });

  it('never show the password', async () => {
    const password = 'hunter22';
    const options = { nodeUrls: keep(await startStandIn()).nodeUrls, password };
    const clients = [Session, SessionPool, TableSession, TableSessionPool].map((Class) =>
      keep(new Class(options)),
    );
    const results = await Promise.all(clients.map((client) => client.executeQueryStatement('SHOW VERSION')));
    for (const thing of [
      ...clients,
      ...results,
      new ClusterInfoClient(options),
      new Session.Builder().password(password),
    ]) {
      const shown = inspect(thing, { depth: null, showHidden: true, getters: true }) + JSON.stringify(thing);
      expect(shown).not.to.include(password);
    }
    expect(() => new Session({ nodeUrls: [`iotdb://root:${password}@a:1`] })).to.throw(/^(?!.*hunter22)/);
  });
});
