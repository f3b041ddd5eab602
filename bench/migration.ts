// Moves 10 million rows from the tree to a table with `migrate up`, and shows the runner's peak resident memory:
// `npx tsx bench/migration.ts [rows]`. It runs the built CLI: run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { connect, Device, Field, Key, Time } from '../src/index.js';
import { writeMigration } from '../src/migration/new-migration.js';
import { resolveModel } from '../src/model/resolve-model.js';
import { startServer } from '../src/testing/index.js';

const CLI = fileURLToPath(new URL('../dist/codegen/cli/main.js', import.meta.url));
const REPORT_MEMORY = `data:text/javascript,process.on('exit', () => console.log('Peak resident memory:', Math.round(process.resourceUsage().maxRSS / 1024), 'MB'))`;
const DEVICES = 100;
const ROWS_PER_DEVICE = Math.ceil(Number(process.argv[2] ?? 10_000_000) / DEVICES);

class Sample {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') level!: number;
  @Field('INT32') count!: number;
}
@Device('root.before.samples')
class TreeSample extends Sample {}
@Device({ database: 'after', table: 'samples' })
class TableSample extends Sample {}

const directory = mkdtempSync(join(tmpdir(), 'bench-migration-'));
const write = (label: string, model: typeof Sample): Promise<unknown> =>
  writeMigration([{ ...resolveModel(model).definition, name: 'Sample' }], { directory, label });

await using server = await startServer({ heap: 2048 });
await using db = await connect({ url: server.url, models: [TreeSample, TableSample] });
await write('first', TreeSample);
await db.schema.migrate({ directory });
const count = Int32Array.from({ length: ROWS_PER_DEVICE }, (_, at) => at);
const [time, level] = [Float64Array.from(count), Float64Array.from(count, (at) => at / 4)];
for (let device = 0; device < DEVICES; device++)
  await db.repository(TreeSample).insertColumns({ id: `d${device}`, time, level, count });

await write('move', TableSample);
const start = performance.now();
execFileSync(process.execPath, ['--import', REPORT_MEMORY, CLI, 'migrate', 'up', '--dir', directory], {
  env: { ...process.env, IOTDB_URL: server.url },
  stdio: 'inherit',
});
const seconds = (performance.now() - start) / 1000;
const moved = await db.repository(TableSample).query().count();
console.log(`${moved} rows moved in ${seconds.toFixed(0)} s`);
rmSync(directory, { recursive: true });
if (moved !== DEVICES * ROWS_PER_DEVICE) throw new Error('Some rows are missing.');
