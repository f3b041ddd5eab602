import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { reserveAnyBlock } from '../../src/testing/server/ports.js';
import { outputOf, run, start } from '../codegen/support/run-cli.js';
import { compile, type TempFolder } from '../codegen/support/temp-project.js';
import {
  copyOfSources,
  fixture,
  git,
  installedCli,
  npm,
  projectWith,
  projectWithTarball,
} from './support/installation.js';

async function runMainJob(project: TempFolder): Promise<unknown> {
  project.write({
    'src/turbine.ts': fixture('listings/turbine.ts'),
    'src/main.ts': fixture('listings/main.ts'),
  });
  const ports = (await reserveAnyBlock())!;
  const dev = start(process.execPath, [installedCli(project), 'dev', '--port', String(ports.base + 1)], {
    cwd: project.dir,
  });
  try {
    const build = npm(['exec', '--no', '--', 'iotdb-orm', 'generate'], project.dir).then(() =>
      outputOf(compile(project)),
    );
    const [[, url]] = await Promise.all([dev.printed(/IOTDB_URL=(\S+)\n/), build]);
    const env = { IOTDB_URL: url };
    return JSON.parse(await outputOf(run(process.execPath, ['dist/main.js'], { cwd: project.dir, env })));
  } finally {
    dev.child.kill();
    await dev.exited;
    await ports.release();
  }
}

const HOURLY = [
  { id: 'n1', time: '2025-03-01T00:00:00.000Z', meanPower: 200, samples: 2 },
  { id: 'n1', time: '2025-03-01T01:00:00.000Z', meanPower: 700, samples: 1 },
];

async function projectFromGit(): Promise<TempFolder> {
  const { dir } = await copyOfSources();
  for (const args of [['init'], ['add', '.'], ['commit', '--message', 'Sources']]) await git(args, dir);
  return projectWith(`git+${pathToFileURL(dir).href}`);
}

describe('a new project that installs the package', function () {
  this.timeout(600_000);

  // Both spend much of their time waiting for a server to start and stop, so they run side by side.
  let jobs: Promise<unknown>[];
  before(() => {
    jobs = [projectWithTarball(), projectFromGit()].map((project) => project.then(runMainJob));
    return Promise.allSettled(jobs);
  });

  it('from a tarball generates, pushes, inserts and queries on its own dev server', async () => {
    expect(await jobs[0]).to.deep.equal(HOURLY);
  });

  it('from a git URL does the same', async () => {
    expect(await jobs[1]).to.deep.equal(HOURLY);
  });
});
