import { inspect } from 'node:util';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { expect } from 'chai';
import { ArgumentError, connect, ConnectionError, Field, ModelError } from '../../src/index.js';
import { closeClients, modelOf, numbered, open, simpleMembers } from '../repository/support/subjects.js';
import { RUN_ID } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { startProxy } from '../support/proxy.js';
import { sharedServer } from '../support/servers.js';

describe('connect', () => {
  let server, proxy;
  beforeEach(async () => (proxy = await startProxy((server = await sharedServer()))));
  afterEach(() => closeClients().then(() => proxy.close()));

  it('names the address of a server that cannot be reached', async () => {
    await proxy.refuse();
    const error = await failure(connect({ url: proxy.url }));
    expect(error).to.be.instanceOf(ConnectionError);
    expect(error.message).to.include(proxy.nodeUrl);
  });

  it('names the address, but not the password, when the login fails', async () => {
    const error = await failure(connect({ url: `iotdb://${server.username}:hunter2@${proxy.nodeUrl}` }));
    expect(error).to.include({ status: 801 });
    expect(error.message).to.include(proxy.nodeUrl);
    expect(inspect(error, { depth: 9, showHidden: true })).not.to.include('hunter2');
    await eventually(() => proxy.open === 0);
  });

  it('keeps the password out of an inspected client', async () => {
    await using db = await connect({ url: `iotdb://ann:hunter2@${proxy.nodeUrl}`, precision: 'ms' });
    expect(inspect(db, { depth: 20, showHidden: true })).not.to.include('hunter2');
  });

  it('refuses a bad option by name', async () => {
    for (const [options, message] of [
      [{ pool: { max: 0 } }, /pool\.max/],
      [{ pool: { size: 2 } }, /no option 'size'/],
      [{ timeout: 'long' }, /timeout/],
      [{ zone: 'Mars/Olympus' }, /zone/],
      [{ namespace: 'A_b' }, /namespace/],
      [{ precision: 's' }, /precision/],
      [{ enableRedirection: 'no' }, /enableRedirection.*expected a boolean/],
      [{ host: 'a' }, /no option 'host'/],
    ]) {
      const error = await failure(connect({ url: proxy.url, ...options }));
      expect(error).to.be.instanceOf(ArgumentError);
      expect(error.message).to.match(message);
    }
    expect(proxy.accepted).to.equal(0);
  });

  it('creates the series of unaligned devices when it was given the precision', async () => {
    const { repo, stored } = await open(
      modelOf('plain', { ...simpleMembers(), value: Field('DOUBLE', { alias: 'v' }) }),
      { precision: 'ms' },
    );
    await repo.insert(numbered(2));
    expect(await stored()).to.deep.equal([
      ['d0', 0n, 0],
      ['d1', 1n, 1],
    ]);
    // Only a series that the client created has the alias.
    expect(await stored('v')).to.deep.equal(await stored());
  });

  it('answers ping, and leaves no socket after close', async () => {
    const { db, repo } = await open(modelOf('aligned', simpleMembers()), { server: proxy });
    expect(await db.ping()).to.be.above(0);
    expect(() => db.repository(class Stranger {})).to.throw(ModelError, /Stranger is not among/);
    await db.close();
    await eventually(() => proxy.open === 0);
    expect(await failure(repo.insert(numbered(1)))).to.include({ code: 'CLOSED', outcome: 'none' });
    expect(await failure(db.ping())).to.include({ code: 'CLOSED' });
  });

  it('holds tree and table models of several databases at once, and copies between them', async () => {
    const models = [
      modelOf('aligned', simpleMembers(), { database: 'root.one' }),
      modelOf('table', simpleMembers(), { database: 'two' }),
      modelOf('table', simpleMembers(), { database: 'three' }),
    ];
    await using db = await connect({
      url: server.url,
      namespace: RUN_ID,
      models: models.map(({ Reading }) => Reading),
      pool: { max: 2 },
    });
    await db.schema.push();
    const [tree, ...tables] = models.map(({ Reading }) => db.repository(Reading));
    await tree.insert(numbered(100));
    await tables[0].insert(tree.query());
    await tables[1].insert(tables[0].query().where({ id: 'd0' }));
    await tables[0].insert(numbered(101, { from: 100 }));

    const count = async (database, { name }) =>
      (await db.tablePool.queryRows(`SELECT count(*) FROM ${RUN_ID}_${database}.${name}`)).rows;
    expect(await count('two', models[1])).to.deep.equal([[101n]]);
    expect(await count('three', models[2])).to.deep.equal([[34n]]);
  });

  it("reports its writers' counters to OpenTelemetry", async () => {
    const reader = new (class extends MetricReader {
      async onForceFlush() {}
      async onShutdown() {}
    })();
    const meter = new MeterProvider({ readers: [reader] }).getMeter('test');
    const { repo } = await open(modelOf('aligned', simpleMembers()), { telemetry: { meter } });
    const [closed, waiting] = [repo.writer(), repo.writer({ maxDelay: '1h' })];
    for (const row of numbered(5)) await (row.value < 3 ? closed : waiting).write(row);
    await closed.close();

    const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0];
    const point = (name) =>
      metrics.find(({ descriptor }) => descriptor.name === `iotdb.writer.${name}`).dataPoints[0];
    expect(point('rows.acknowledged')).to.deep.include({
      value: 3,
      attributes: { 'db.system.name': 'iotdb', 'iotdb.model': 'Reading' },
    });
    expect(point('rows.pending').value).to.equal(2);
  });
});
