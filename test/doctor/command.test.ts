import { expect } from 'chai';
import { runCli } from '../codegen/support/run-cli.js';
import { TempFolder, tempProject } from '../codegen/support/temp-project.js';
import { useServer } from '../schema/support/place.js';
import { hasTables, isAtLeast, serverVersion } from '../support/capabilities.js';
import { uniqueName } from '../support/names.js';
import { sharedCluster } from '../support/servers.js';

describe('iotdb-orm doctor', () => {
  const server = useServer();

  async function doctor(url, folder = new TempFolder()) {
    const { code, stdout, stderr } = await runCli(['doctor', '--json', '--url', url], { cwd: folder.dir });
    expect(stdout, stderr).not.to.equal('');
    const { findings } = JSON.parse(stdout);
    for (const { level, cure } of findings) expect(cure === undefined).to.equal(level === 'ok');
    const about = (topic) => findings.filter((it) => it.topic === topic);
    return { code, stdout, about };
  }

  it('reports on a server outside any project, and warns of its wal_mode', async () => {
    const { code, stdout } = await runCli(['doctor', '--url', server.url], { cwd: new TempFolder().dir });
    expect(stdout)
      .to.include(`IoTDB ${await serverVersion()}`)
      .and.include('precision ms')
      .and.include((await hasTables()) ? 'tree and table' : 'tree only')
      .and.match(/wal_mode=(ASYNC, so a crash loses .*\n +Set wal_mode=SYNC|SYNC)/);
    expect(code).to.equal(0);
  });

  it('names drift and missing privileges, with statements that cure them', async () => {
    const places = [server.place('template'), ...((await hasTables()) ? [server.place('table')] : [])];
    const project = tempProject(
      Object.fromEntries(places.map((it) => [`src/${it.storage}.ts`, it.source({ power: 'DOUBLE' })])),
    );
    const before = await doctor(server.url, project);
    expect(before.code).to.equal(1);
    expect(before.about('schema').at(-1)).to.include({ level: 'problem' });
    expect(before.about('schema').at(-1).cure).to.include('iotdb-orm push');
    await runCli(['push', '--url', server.url], { cwd: project.dir });
    expect((await doctor(server.url, project)).about('schema').map(({ level }) => level)).to.deep.equal([
      'ok',
    ]);

    const [user, password] = [uniqueName('doc'), 'Secret_pass_1234'];
    await server.sql(`CREATE USER ${user} '${password}'`, 'tree');
    try {
      const url = server.url.replace(/\/\/.*@/, `//${user}:${password}@`);
      const problems = ({ about }) => about('privileges').filter(({ level }) => level === 'problem');
      const bare = await doctor(url, project);
      expect(bare.stdout).not.to.include(password);
      expect(problems(bare)).to.have.length(places.length);
      expect(bare.about('settings')[0].text).to.include('may not read');
      for (const { cure } of problems(bare)) {
        const [, kind, sql] = /in a (\w+) session: (.*)/.exec(cure) ?? [];
        if (sql) await server.sql(sql, kind);
      }
      const onlyRootWritesTables = (await hasTables()) && !(await isAtLeast('2.0.2'));
      expect(problems(await doctor(url, project))).to.have.length(onlyRootWritesTables ? 1 : 0);
    } finally {
      await server.sql(`DROP USER ${user}`, 'tree');
    }
  });

  it('reads the settings of every node of a cluster, and logs in at each', async () => {
    const cluster = await sharedCluster();
    const { about } = await doctor(`iotdb://${cluster.nodeUrls[0]}`);
    const texts = (topic) => about(topic).map(({ text }) => text);
    expect(texts('settings')).to.have.members(cluster.nodeUrls.map((node) => `${node} has wal_mode=SYNC`));
    expect(texts('nodes')).to.have.members(cluster.nodeUrls.map((node) => `${node} can be reached`));
  });
});
