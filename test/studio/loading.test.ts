import { join } from 'node:path';
import { expect } from 'chai';
import { build } from 'esbuild';
import { CHECKOUT } from '../codegen/support/run-cli.js';

/** All the built code that a module can load, at once or later, with the names of the packages that it imports. */
async function reachableCode(entry: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [join(CHECKOUT, 'dist', entry)],
    bundle: true,
    treeShaking: false,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    write: false,
    logLevel: 'silent',
  });
  return outputFiles[0]!.text;
}

describe('an application that imports the library', () => {
  it('loads nothing of the studio', async () => {
    const studio = /startStudio|"(?:hono|@hono\/node-server|valibot|preact|uplot)"/;
    expect(studio.test(await reachableCode('codegen/cli/main.js'))).to.equal(true);
    for (const entry of ['', 'session/', 'testing/', 'nestjs/'])
      expect(studio.exec(await reachableCode(`src/${entry}index.js`))?.[0], entry).to.equal(undefined);
  });
});
