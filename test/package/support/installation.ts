import { cpSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installTools } from '../../../scripts/install-tools.mjs';
import { CHECKOUT, outputOf, run, type RunOptions } from '../../codegen/support/run-cli.js';
import { STRICT_OPTIONS, TempFolder } from '../../codegen/support/temp-project.js';

export const MANIFEST = JSON.parse(readFileSync(join(CHECKOUT, 'package.json'), 'utf8'));

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** A `require` for the packages of scripts/tools. */
export const tools = once(installTools);

/** The file behind a command of one of those packages. */
export function toolBin(name: string, command: string): string {
  const folder = join(CHECKOUT, 'scripts', 'tools', 'node_modules', name);
  const { bin } = tools()(join(folder, 'package.json'));
  return join(folder, typeof bin === 'string' ? bin : bin[command]);
}

export function fixture(name: string): string {
  return readFileSync(new URL(`../fixtures/${name}`, import.meta.url), 'utf8');
}

export function npm(args: string[], cwd: string): Promise<string> {
  // What `npm test` puts in the environment would point this npm back at the checkout.
  const env: RunOptions['env'] = { npm_config_local_prefix: undefined, NODE_ENV: undefined };
  // On Windows npm is a batch file, which only a shell can start.
  const script = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js');
  const [command, ...first] = existsSync(script) ? [process.execPath, script] : ['npm'];
  return outputOf(run(command!, [...first, ...args], { cwd, env }));
}

export function git(args: string[], cwd: string): Promise<string> {
  const settings = ['user.name=Test', 'user.email=test@example.com', 'commit.gpgsign=false'];
  return outputOf(run('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd }));
}

/** What a clone would hold if all changes were committed. Building there leaves the checkout's dist alone. */
export async function copyOfSources(): Promise<TempFolder> {
  const copy = new TempFolder();
  const listed = await git(['ls-files', '-z', '--cached', '--others', '--exclude-standard'], CHECKOUT);
  for (const file of listed.split('\0')) {
    if (file && existsSync(join(CHECKOUT, file))) cpSync(join(CHECKOUT, file), copy.path(file));
  }
  return copy;
}

/** The result of `npm pack`, run over a dist that holds the output of a source file that is gone. */
export const tarball = once(async () => {
  const sources = await copyOfSources();
  sources.link('node_modules', join(CHECKOUT, 'node_modules'));
  sources.write({ 'dist/src/removed.js': '' });
  // A list before npm 12, and an object by name since.
  const packed: object = JSON.parse(await npm(['pack', '--json', '--silent'], sources.dir));
  const [{ filename, files }] = Object.values(packed);
  return { path: sources.path(filename), files: files.map(({ path }: { path: string }) => path) as string[] };
});

/** A new project outside the checkout, into which npm has installed the package from `source`. */
export async function projectWith(source: string): Promise<TempFolder> {
  const project = new TempFolder({
    'package.json': { name: 'app', private: true, type: 'module' },
    // The package's own declarations are checked too.
    'tsconfig.json': { compilerOptions: { ...STRICT_OPTIONS, skipLibCheck: false }, include: ['src'] },
  });
  const others = ['class-validator', '@types/node'].map(
    (name) => `${name}@${MANIFEST.devDependencies[name]}`,
  );
  await npm(['install', '--prefer-offline', '--no-audit', '--no-fund', source, ...others], project.dir);
  return project;
}

export const projectWithTarball = once(async () => projectWith((await tarball()).path));

export function installedCli(project: TempFolder): string {
  return project.path(`node_modules/iotdb-orm/${MANIFEST.bin['iotdb-orm']}`);
}
