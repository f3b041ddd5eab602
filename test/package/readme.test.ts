// Runs the programs of the README and the tutorial as they are printed, against the packed package.
import { join } from 'node:path';
import { expect } from 'chai';
import { createNamespace } from '../../src/testing/index.js';
import { CHECKOUT, outputOf, run } from '../codegen/support/run-cli.js';
import { blocksOf } from '../docs/pages.js';
import { sharedServer } from '../support/servers.js';
import { installedCli, projectWithTarball } from './support/installation.js';

describe('a new project that follows the docs', function () {
  this.timeout(600_000);
  let namespace: Awaited<ReturnType<typeof createNamespace>>;

  beforeEach(async () => (namespace = await createNamespace({ url: (await sharedServer()).url })));
  afterEach(() => namespace.drop());

  /** A package that holds the page's named listings, after `init`. */
  async function projectFrom(page: string, type: string) {
    const project = await projectWithTarball();
    const folder = `${page.replace(/\W/g, '-')}-${type}`;
    const options = { cwd: project.path(folder), env: { IOTDB_URL: namespace.url } };
    const node = (...args: string[]) => outputOf(run(process.execPath, args, options));
    const cli = (command: string) => node(installedCli(project), command);

    project.write({ [`${folder}/package.json`]: { type } });
    await cli('init');
    for (const { name, code } of blocksOf(page, 'ts')) {
      if (name) project.write({ [`${folder}/src/${name}`]: code });
    }
    return {
      node,
      cli,
      tsx: (...args: string[]) => node(join(CHECKOUT, 'node_modules/tsx/dist/cli.mjs'), ...args),
    };
  }

  for (const type of ['module', 'commonjs']) {
    it(`runs the README's program with tsx and with tsc, as "type": "${type}"`, async () => {
      const { node, tsx } = await projectFrom('README.md', type);
      const expected = "[ { id: 't1', time: 2025-01-01T10:00:00.000Z, meanPower: 1520 } ]\n";
      expect(await tsx('src/main.ts')).to.equal(expected);
      await node(join(CHECKOUT, 'node_modules/typescript/lib/tsc.js'));
      expect(await node('dist/main.js')).to.equal(expected);
    });
  }

  it('gets the output that the tutorial shows', async () => {
    const { cli, tsx } = await projectFrom('docs/tutorial.md', 'module');
    await cli('generate');
    await cli('push');
    const transcripts = blocksOf('docs/tutorial.md', 'console');
    expect(transcripts).to.have.length(3);
    for (const { code } of transcripts) {
      const [, args, output] = /^\$ npx tsx (.*?)\n(.*)$/s.exec(code)!;
      expect(await tsx(...args!.split(' '))).to.equal(output);
    }
  });
});
