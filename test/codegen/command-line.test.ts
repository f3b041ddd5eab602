import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { PUMP } from './support/model-source.js';
import { CHECKOUT, CLI, outputOf, run, runCli } from './support/run-cli.js';
import { TempFolder, tempProject } from './support/temp-project.js';

const ESCAPE = '\u001b[';

/** Runs the CLI after a module that changes its surroundings. */
function runAfter(preload: string, args: string[], cwd: string) {
  const module = `data:text/javascript,${encodeURIComponent(preload)}`;
  return run(process.execPath, ['--import', module, CLI, ...args], { cwd, env: { TERM: 'xterm' } });
}

describe('the command line', () => {
  it('gives help with examples for itself and for each command', async () => {
    const commands = ['init', 'generate', 'diff', 'push', 'pull', 'dev'];
    const [general, ...pages] = await Promise.all(
      [[], ...commands.map((name) => [name])].map((args) => outputOf(runCli([...args, '--help']))),
    );
    commands.forEach((name, at) => {
      expect(general).to.match(new RegExp(`^  ${name} `, 'm'));
      expect(pages[at]).to.include(`Examples:\n  iotdb-orm ${name}`);
    });
  });

  it("prints the package's version without loading the compiler", async () => {
    const { version } = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));
    const preload = `
      import Module from 'node:module';
      process.on('exit', () => console.error(Object.keys(Module._cache).join()));`;
    const { stdout, stderr } = await runAfter(preload, ['--version'], CHECKOUT);
    expect(stdout).to.equal(`${version}\n`);
    expect(stderr).to.include('commander').and.not.to.include('ts-morph');
  });

  const MISTAKES: [string[], RegExp][] = [
    [['generat'], /unknown command 'generat'\n\(Did you mean generate\?\)/],
    [['generate', '--check', '--watch'], /cannot be used with/],
    [['generate'], /no tsconfig\.json in .* --project/],
    [['generate', '--project', 'gone'], /--project: there is no file gone/],
    [['generate', '--out', 'models'], /--out must name a \.ts/],
    [['generate', 'src/models.ts'], /too many arguments/],
    [['generate', '--project', ''], /--project is empty/],
    [['generate', '-o', 'a.ts', '--out', 'b.ts'], /--out is given twice/],
    [['pull', '--out', '--force'], /--out needs a value/],
    [['pull', ' '], /the path is empty/],
    [['push', '--version'], /unknown option '--version'/],
    [['dev', '--port', '66x'], /A port is a whole number/],
    [['push', '--ulr=iotdb://root:hunter2@127.0.0.1'], /unknown option '--ulr=iotdb:\/\/root:\*\*\*@127/],
  ];
  for (const [args, message] of MISTAKES) {
    it(`answers \`${args.join(' ')}\` with a message and exit code 2`, async () => {
      const { code, stderr } = await runCli(args, { cwd: new TempFolder().dir });
      expect(code).to.equal(2);
      expect(stderr)
        .to.match(message)
        .and.not.to.match(/^\s+at /m);
    });
  }

  it('colours only where wanted, and NO_COLOR wins', async () => {
    const failWith = (env: Record<string, string | undefined>) =>
      runCli(['init'], { cwd: new TempFolder().dir, env: { FORCE_COLOR: '1', ...env } });
    const [coloured, plain] = await Promise.all([
      failWith({ NO_COLOR: undefined }),
      failWith({ NO_COLOR: '1' }),
    ]);
    expect(coloured.stderr).to.include(ESCAPE);
    expect(plain.stderr)
      .to.match(/^error: /)
      .and.not.to.include(ESCAPE);
  });

  it('shows progress on a terminal, and wipes it', async () => {
    const preload = 'process.stderr.isTTY = true;';
    const { stderr } = await runAfter(preload, ['generate'], tempProject({ 'src/pump.ts': PUMP }).dir);
    expect(stderr).to.equal(`Reading the models…\r${ESCAPE}K`);
  });
});
