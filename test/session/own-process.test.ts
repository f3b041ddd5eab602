import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { build } from 'esbuild';
import { useServer } from './support/fixtures.js';

const PROGRAM = `
  import { SessionPool } from '../../src/session/index.js';
  const pool = new SessionPool(JSON.parse(process.argv[2]));
  pool.executeQueryStatement('SHOW VERSION').then((result) => result.toArray()).then((rows) => {
    console.log(rows.length, pool.stats().idle, 'require' in globalThis);
  });
`;

describe('a program that leaves its pool open', () => {
  const server = useServer();

  for (const [format, extension] of [
    ['esm', 'mjs'],
    ['cjs', 'cjs'],
  ] as const) {
    it(`ends by itself and warns of nothing, bundled and minified as ${format}`, async () => {
      const folder = await mkdtemp(join(tmpdir(), 'iotdb-orm-bundle-'));
      server.keep({ close: () => rm(folder, { recursive: true }) });
      const outfile = join(folder, `main.${extension}`);
      const stdin = { contents: PROGRAM, resolveDir: import.meta.dirname };
      await build({ stdin, outfile, format, bundle: true, minify: true, platform: 'node', target: 'node20' });
      const output = await promisify(execFile)(process.execPath, [outfile, JSON.stringify(server.options)], {
        timeout: 30_000,
      });
      expect(output).to.deep.equal({ stdout: '1 1 false\n', stderr: '' });
    });
  }
});
