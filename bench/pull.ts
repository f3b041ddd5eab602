// How long `iotdb-orm pull` takes on 10,000 devices of ten fields. It runs the built CLI: run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { connect, Device, Field, Key, Time } from '../src/index.js';
import { startServer } from '../src/testing/index.js';

const CLI = fileURLToPath(new URL('../dist/codegen/cli/main.js', import.meta.url));
const DEVICES = 10_000;
const FIELDS = Array.from({ length: 10 }, (_, at) => `f${at}`);
const STORAGES = [
  ['template', 'root.templated', Device('root.templated.things')],
  ['plain timeseries', 'root.plain', Device('root.plain.things', { template: false })],
  ['table', 'tabled', Device({ database: 'tabled', table: 'things' })],
] as const;

await using server = await startServer({ heap: 2048 });
for (const [name, place, device] of STORAGES) {
  class Thing {}
  Key()(Thing.prototype, 'id');
  Time('ms')(Thing.prototype, 'time');
  for (const field of FIELDS) Field('DOUBLE')(Thing.prototype, field);
  device(Thing);
  await using db = await connect({ url: server.url, models: [Thing] });
  await db.schema.push();
  const values = Object.fromEntries(FIELDS.map((field) => [field, 1]));
  await db
    .repository(Thing)
    .insert(Array.from({ length: DEVICES }, (_, at) => ({ id: `d${at}`, time: 1, ...values })));

  const out = mkdtempSync(join(tmpdir(), 'bench-pull-'));
  const start = performance.now();
  execFileSync(process.execPath, [CLI, 'pull', place, '--url', server.url, '--out', out], { cwd: out });
  console.log(
    `${name}: ${((performance.now() - start) / 1000).toFixed(1)} s, ${readdirSync(out).length} class`,
  );
  rmSync(out, { recursive: true });
}
