// How much longer `tsc` takes on a file with a 200-field model and 20 queries than on one that only imports
// the package. It reads the built declarations, as a user's compiler does: run `npm run build` first.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FIELDS = 200;
const ROUNDS = 5;
const TYPES = ['number', 'number | null', 'bigint', 'string', 'boolean'];
const root = fileURLToPath(new URL('..', import.meta.url));

/** Five queries, over five neighbouring fields that have one of the types each. */
function queries(at: number): string {
  const [number, nullable, bigint, text, flag] = TYPES.map((_, offset) => `f${at + offset}`);
  return `
await repo.query().where({ ${number}: { gt: 1 }, OR: [{ ${text}: { like: 'a%' } }, { NOT: { ${flag}: true } }] }).all();
await repo.query().select('time', '${number}', '${text}').orderBy('${bigint}', 'desc').limit(5).columns();
await repo.query().range(0, 9).groupBy('id').window('1h')
  .aggregate((a) => ({ mean: a.avg('${nullable}'), top: a.max('${bigint}'), rows: a.count() }))
  .fill({ value: 0 }).having({ mean: { gt: 1 } }).orderBy('top').all();
await repo.query().aggregate((a) => ({ at: a.maxBy('time', '${number}'), on: a.countIf({ ${flag}: true }) })).first();
await repo.query().range(0, 9).groupBy('id').downsample('${number}', { buckets: 9 }).all();`;
}

const EMPTY = "import { Device, Field, Key, type Repository, Time } from 'iotdb-orm';\n";
const FULL = `${EMPTY}
@Device('root.bench.wide')
class Wide {
  @Key() id!: string;
  @Time() time!: Date;
${Array.from({ length: FIELDS }, (_, at) => `  @Field() f${at}!: ${TYPES[at % TYPES.length]};`).join('\n')}
}
declare const repo: Repository<Wide>;
${[0, 50, 100, 150].map(queries).join('')}`;

function checkMillis(folder: string, source: string): number {
  writeFileSync(join(folder, 'main.mts'), source);
  const started = performance.now();
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', folder], { stdio: 'inherit' });
  return performance.now() - started;
}

function median(values: number[]): number {
  return Math.round(values.sort((a, b) => a - b)[values.length >> 1]!);
}

const folder = mkdtempSync(join(tmpdir(), 'iotdb-orm-types-'));
try {
  const compilerOptions = {
    ...{ target: 'ES2022', module: 'NodeNext', strict: true, noEmit: true, skipLibCheck: true },
    experimentalDecorators: true,
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
    paths: { 'iotdb-orm': [join(root, 'dist/src/index.d.ts')] },
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.mts'] }));
  const rounds = Array.from({ length: ROUNDS }, () =>
    [EMPTY, FULL].map((source) => checkMillis(folder, source)),
  );
  const [empty, full] = [0, 1].map((at) => median(rounds.map((round) => round[at]!))) as [number, number];
  console.log(
    `Import only: ${empty} ms. ${FIELDS} fields and 20 queries: ${full} ms, ${full - empty} ms more.`,
  );
} finally {
  rmSync(folder, { recursive: true });
}
