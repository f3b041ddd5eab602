import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { outputOf, runCli, startCli } from '../codegen/support/run-cli.js';
import { type TempFolder, tempProject } from '../codegen/support/temp-project.js';
import { type Fields, type Place, STORAGES, useServer } from './support/place.js';

describe('iotdb-orm diff and push', () => {
  const server = useServer();
  const inProject = (project: TempFolder, env = {}) => ({
    cwd: project.dir,
    env: { IOTDB_URL: server.url, ...env },
  });

  function projectOf(places: Place[], fields: Fields, options?: object): TempFolder {
    return tempProject(
      Object.fromEntries(places.map((place) => [`src/${place.storage}.ts`, place.source(fields, options)])),
    );
  }

  it('prints the plan as text, JSON and SQL that does the same as a push', async () => {
    const places = [server.place('template'), server.place('table')];
    const options = inProject(projectOf(places, { power: 'DOUBLE' }));
    const [text, json, sql] = await Promise.all([
      runCli(['diff', '--check'], {
        ...options,
        env: { ...options.env, NO_COLOR: undefined, FORCE_COLOR: '1' },
      }),
      outputOf(runCli(['diff', '--json'], options)),
      outputOf(runCli(['diff', '--sql'], options)),
    ]);
    expect(text.code).to.equal(1);
    expect(text.stdout).to.include(
      `\x1b[32m+\x1b[39m tableMeter: Create table ${places[1]!.path} (id, power)`,
    );
    const statements = sql.trim().split('\n');
    expect(statements).to.have.members(
      JSON.parse(json).changes.flatMap((change: any) => change.statements.map((each: string) => `${each};`)),
    );

    for (const statement of statements)
      await server.sql(statement.slice(0, -1), statement.includes('"') ? 'table' : 'tree');
    expect(await outputOf(runCli(['diff', '--check'], options))).to.equal(
      'No changes: the server matches the models.\n',
    );
  });

  it('finishes a push that was killed, from two processes at once', async () => {
    const places = STORAGES.map((storage) => server.place(storage));
    for (const place of places) await place.seed({ power: 'INT32' }, [{ id: 'a', time: 1, power: 7 }]);
    const options = inProject(projectOf(places, { kw: ['DOUBLE', { renamedFrom: 'power' }] }));

    const { child, exited } = startCli(['push'], options);
    while (child.exitCode === null && !('kw' in (await places[1]!.types())));
    child.kill('SIGKILL');
    await exited;
    const outputs = await Promise.all([0, 1].map(() => outputOf(runCli(['push'], options))));

    for (const output of outputs) expect(output).to.include('power is in template').and.not.include('\x1b');
    for (const place of places) expect(await place.values('kw')).to.deep.equal([7]);
  });

  it('loses data only with the flag, or with a yes on a terminal', async () => {
    const place = server.place('template');
    await place.seed({ power: 'DOUBLE' }, [{ id: 'a', time: Date.now(), power: 7 }]);
    const project = projectOf([place], { power: 'DOUBLE' }, { ttl: '2d' });
    project.write({
      'terminal.mjs': `for (const stream of [process.stdin, process.stderr]) stream.isTTY = true;
        Object.assign(process.stderr, { cursorTo() {}, clearLine() {} });`,
    });
    const answering = async (answer: string) => {
      const preload = `--import=${pathToFileURL(project.path('terminal.mjs'))}`;
      const running = startCli(['push'], inProject(project, { NODE_OPTIONS: preload, TERM: 'xterm' }));
      await running.printed(/erases all older data[^]*\[y\/N\]/);
      running.child.stdin.end(answer);
      return running.exited;
    };

    const [piped, declined] = await Promise.all([runCli(['push'], inProject(project)), answering('\n')]);
    expect([piped.code, declined.code]).to.deep.equal([2, 2]);
    expect(piped.stderr)
      .to.include('--accept-data-loss')
      .and.not.match(/\[y\/N\]|Comparing|\n\s+at /);
    expect(declined.stderr).to.include('Comparing templateMeter with the server');
    expect(await place.ttl()).to.equal('INF');

    expect((await answering('y\n')).code).to.equal(0);
    expect(await place.ttl()).to.equal('172800000');
    project.write({ 'src/template.ts': place.source({ power: 'DOUBLE' }, { ttl: '1d' }) });
    expect(await outputOf(runCli(['push', '--accept-data-loss'], inProject(project)))).to.include(
      'Applied 1 change.',
    );
    expect(await place.ttl()).to.equal('86400000');
  });

  it('gives one message for a conflict, and one for a missing right', async () => {
    const place = server.place('plain');
    await place.seed({ power: 'INT32' }, [{ id: 'a', time: 1, power: 7 }]);
    const url = await server.user('READ', `${place.path}.**`);
    const [conflict, denied] = await Promise.all([
      runCli(['push', '--accept-data-loss'], inProject(projectOf([place], { power: 'DOUBLE' }))),
      runCli(['push', '--url', url], inProject(projectOf([place], { power: 'INT32', rpm: 'FLOAT' }))),
    ]);
    expect([conflict.code, denied.code]).to.deep.equal([2, 2]);
    expect(conflict.stderr)
      .to.include("renamedFrom: 'power'")
      .and.not.match(/\n\s+at /);
    expect(denied.stderr)
      .to.match(/^error: .*WRITE_SCHEMA.*\n$/)
      .and.not.include('secret123');
  });
});
