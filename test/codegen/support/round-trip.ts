import { readFileSync } from 'node:fs';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../../support/names.js';
import { sharedServer } from '../../support/servers.js';
import { outputOf, run } from './run-cli.js';
import { compile, type TempFolder } from './temp-project.js';

export function fixture(name: string): string {
  return readFileSync(new URL(`../fixtures/${name}`, import.meta.url), 'utf8');
}

/** The source of a module that gives a project's models a path and a table of their own. */
export function placesSource(): string {
  return `
    export const PATH = '${TREE_DATABASE}.${uniqueName('generated')}';
    export const TABLE = { database: '${TABLE_DATABASE}', table: '${uniqueName('generated')}' };`;
}

/** Compiles a project strictly and runs its src/main.ts where no code may be made from strings. */
export async function compileAndRun(project: TempFolder): Promise<string> {
  await outputOf(compile(project));
  const env = { IOTDB_URL: (await sharedServer()).url };
  const args = ['--disallow-code-generation-from-strings', 'dist/main.js'];
  return outputOf(run(process.execPath, args, { cwd: project.dir, env }));
}
