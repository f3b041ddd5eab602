import { parse } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { outputOf, run, type RunOptions, start } from '../codegen/support/run-cli.js';
import { toolBin } from './support/installation.js';
import { subProjects } from './support/sub-project.js';

const ANSWER = { isCopy: true, gauge: 'level 1.5', peak: 1.5, rawRows: 1 };

describe('a Next.js app that keeps one client', function () {
  this.timeout(600_000);
  const subProject = subProjects();

  async function nextApp(name: string) {
    const files = {
      'package.json': {},
      'tsconfig.json': { compilerOptions: { experimentalDecorators: true } },
      // Next.js would ask a registry for its newest version.
      'offline.cjs': "globalThis.fetch = () => Promise.reject(new Error('No requests in this test.'));",
    };
    const app = await subProject(name, files, 'next');
    // The bundler follows no link that leaves its root.
    const config = {
      agentRules: false,
      turbopack: { root: parse(app.options.cwd).root },
      typescript: { ignoreBuildErrors: true },
    };
    app.write({ 'next.config.mjs': `export default ${JSON.stringify(config)};` });
    for (const tool of ['next', 'react', 'react-dom', 'typescript', '@types/react']) app.linkTool(tool);
    const env = {
      ...app.options.env,
      NEXT_TELEMETRY_DISABLED: '1',
      NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
      NODE_OPTIONS: '--require ./offline.cjs',
      NODE_ENV: undefined,
    };
    return { ...app, options: { ...app.options, env } };
  }

  async function serving(
    command: string,
    options: RunOptions,
    use: (post: () => Promise<any>) => Promise<void>,
  ) {
    const args = [toolBin('next', 'next'), command, '--hostname', '127.0.0.1', '--port', '0'];
    const server = start(process.execPath, args, options);
    try {
      const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+(?=\s)/);
      await use(async () => {
        const response = await fetch(`${url}/api/rows`, { method: 'POST' });
        if (response.ok) return response.json();
        server.child.kill();
        const { stdout, stderr } = await server.exited;
        throw new Error(`Status ${response.status}:\n${stdout}${stderr}`);
      });
    } finally {
      server.child.kill();
      await server.exited;
    }
  }

  it('serves a production build, where the class is bundled twice', async () => {
    const { options } = await nextApp('next-build');
    await outputOf(run(process.execPath, [toolBin('next', 'next'), 'build'], options));
    await serving('start', options, async (post) => expect(await post()).to.deep.equal(ANSWER));
  });

  it('goes on across an edit in next dev, and says so when the definition changes', async () => {
    const app = await nextApp('next-dev');
    await serving('dev', app.options, async (post) => {
      async function answerAfter(old: string, edited: string) {
        const before = JSON.stringify(await post());
        app.write({ 'lib/models.ts': app.read('lib/models.ts').replace(old, edited) });
        for (let tries = 0; tries < 300 && JSON.stringify(await post()) === before; tries++)
          await setTimeout(200);
        return post();
      }
      expect(await post()).to.deep.equal(ANSWER);
      expect(await answerAfter('`level ', '`height ')).to.deep.equal({ ...ANSWER, gauge: 'height 1.5' });
      expect((await answerAfter("@Field('DOUBLE')", "@Field('FLOAT')")).error).to.match(
        /^Gauge has changed since this client connected: it differs in the property level\. Restart/,
      );
    });
  });
});
