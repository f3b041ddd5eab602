import { join } from 'node:path';
import { expect } from 'chai';
import { connect, Device, Field, Key, Time } from '../../src/index.js';
import { SessionPool, TableSessionPool } from '../../src/session/index.js';
import { createNamespace } from '../../src/testing/index.js';
import { CHECKOUT, outputOf, run } from '../codegen/support/run-cli.js';
import { sharedServer } from '../support/servers.js';

class Level {
  @Key('string') id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') metres!: number;
}

@Device('root.tanks.levels')
class TreeLevel extends Level {}

@Device({ database: 'silos', table: 'levels' })
class TableLevel extends Level {}

async function namesHolding(text: string) {
  const { nodeUrls, username, password } = await sharedServer();
  await using tree = new SessionPool({ nodeUrls, username, password });
  await using tables = new TableSessionPool({ nodeUrls, username, password });
  const lists = [
    await tree.queryRows('SHOW DATABASES'),
    await tree.queryRows('SHOW DEVICE TEMPLATES'),
    await tables.queryRows('SHOW DATABASES'),
  ];
  return lists.map(({ rows }) => rows.map(([name]) => String(name)).filter((name) => name.includes(text)));
}

describe('a test namespace', () => {
  async function record(url: string, metres: number) {
    await using db = await connect({ url, models: [TreeLevel, TableLevel] });
    await db.schema.push();
    const repositories = [db.repository(TreeLevel), db.repository(TableLevel)];
    for (const levels of repositories) await levels.insert({ id: 'a', time: metres, metres });
    const stored = await Promise.all(repositories.map((levels) => levels.query().all()));
    return stored.map((rows) => rows.map((row) => row.metres));
  }

  it('keeps its rows apart, and drops its own names and no others', async () => {
    const { url } = await sharedServer();
    await using first = await createNamespace({ url });
    await using second = await createNamespace({ url });
    expect(await record(first.url, 1)).to.deep.equal([[1], [1]]);
    expect(await record(second.url, 2)).to.deep.equal([[2], [2]]);

    await first.drop();
    expect(await namesHolding(first.name)).to.deep.equal([[], [], []]);
    expect((await namesHolding(second.name)).map((names) => names.length)).to.deep.equal([1, 1, 1]);
  });

  it("joins the URL's parameters and leaves its password alone", async () => {
    const withQuery = await createNamespace({ url: 'iotdb://u:p@127.0.0.1:1?tls=true&namespace=old' });
    expect(withQuery.url).to.equal(`iotdb://u:p@127.0.0.1:1?tls=true&namespace=${withQuery.name}`);
    const without = await createNamespace({ url: 'iotdb://u:p?@@127.0.0.1:1' });
    expect(without.url).to.equal(`iotdb://u:p?@@127.0.0.1:1?namespace=${without.name}`);
  });
});

describe('the samples of testing an app', () => {
  const samples = join(CHECKOUT, 'examples', 'testing');

  it('pass under mocha, on a server that starts by itself', async () => {
    const mocha = join(CHECKOUT, 'node_modules', 'mocha', 'bin', 'mocha.js');
    expect(await outputOf(run(process.execPath, [mocha], { cwd: join(samples, 'mocha') }))).to.include(
      '2 passing',
    );
  });

  it('pass under node:test, in a process for each file, and leave nothing', async () => {
    const env = { IOTDB_URL: (await sharedServer()).url };
    const before = await namesHolding('_greenhouse');
    const output = await outputOf(run(process.execPath, [join(samples, 'node-test', 'run.mjs')], { env }));
    expect(output).to.match(/pass 2$/m);
    expect(await namesHolding('_greenhouse')).to.deep.equal(before);
  });
});
