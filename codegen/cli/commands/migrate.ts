import { Command, Option } from 'commander';
import colors from 'picocolors';
import type { MigrationContext, MigrationProgress } from '../../../src/migration/context.js';
import type { Step } from '../../../src/migration/file/steps.js';
import type { MigrateSettings } from '../../../src/migration/options.js';
import type { PossibleRename } from '../../../src/migration/plan/match-fields.js';
import type { MigrationEntry } from '../../../src/migration/status.js';
import type { ModelDefinition } from '../../../src/model/declare/definition.js';
import { canAsk, confirm } from '../confirm.js';
import { caOption, type ConnectionFlags, projectOption, urlOption, withPools } from '../connection.js';
import { counted, planLines, printable } from '../plan-text.js';
import { clearProgress, showProgress } from '../progress.js';
import { warn } from '../warning.js';

interface Flags extends ConnectionFlags {
  readonly dir: string;
  readonly project?: string;
  readonly acceptDataLoss?: boolean;
  readonly empty?: boolean;
  readonly dryRun?: boolean;
  readonly check?: boolean;
  readonly json?: boolean;
  readonly lockTimeout?: string;
  readonly lockLease?: string;
  readonly quietPeriod?: string;
}

const EXAMPLES = `
Examples:
  iotdb-orm migrate new add_pressure    write the models' changes to migrations/
  iotdb-orm migrate up --dry-run        what would run on the server
  iotdb-orm migrate up                  run it
  iotdb-orm migrate status --check      exit with 1 unless the server is up to date`;

/** How often a log, which cannot show a changing line, hears of moving rows. */
const LOG_MILLIS = 10_000;

function stepLine({ description, losesData }: Step): string {
  return losesData
    ? colors.yellow(`! ${printable(description)}`)
    : `${colors.green('+')} ${printable(description)}`;
}

function progressPrinter(): (progress: MigrationProgress) => void {
  let loggedAt = -Infinity;
  return ({ message, rows, totalRows }) => {
    const text = printable(rows === undefined ? message : `${message}: ${rows} of ${totalRows}`);
    if (rows !== undefined && process.stderr.isTTY) return showProgress(text);
    if (rows !== undefined && performance.now() - loggedAt < LOG_MILLIS) return;
    loggedAt = performance.now();
    clearProgress();
    console.error(text);
  };
}

async function withServer<T>(
  flags: Flags,
  work: (context: MigrationContext, settings: MigrateSettings) => Promise<T>,
): Promise<T> {
  const { migrateSettings } = await import('../../../src/migration/options.js');
  const { dir: directory, lockTimeout, lockLease, quietPeriod } = flags;
  const settings = migrateSettings(
    { directory, lockTimeout, lockLease, quietPeriod, onProgress: progressPrinter() },
    'migrate',
  );
  const logger = { debug() {}, warn: (_: object, message: string) => warn(message) };
  return withPools(flags, (pools) =>
    work({ executorFor: (kind) => pools.executor(kind), namespace: pools.namespace, logger }, settings),
  ).finally(clearProgress);
}

/** A project may have lost its last model, but a first migration without any is a mistake. */
async function readDefinitions(flags: Flags): Promise<ModelDefinition[]> {
  const { findModels, readProject } = await import('../../read/read-models.js');
  const { readMigrations } = await import('../../../src/migration/file/directory.js');
  const read =
    flags.acceptDataLoss && (await readMigrations(flags.dir)).length > 0 ? findModels : readProject;
  return read(flags).models.map(({ definition }) => definition);
}

function askRename({ model, from, to }: PossibleRename): Promise<boolean> {
  return confirm(printable(`${model}: is the new field ${to} the removed ${from} under another name?`));
}

async function newMigration(label: string, flags: Flags): Promise<void> {
  const { writeEmptyMigration, writeMigration } = await import('../../../src/migration/new-migration.js');
  const { dir: directory, acceptDataLoss } = flags;
  if (flags.empty)
    return console.log(
      `Wrote ${await writeEmptyMigration(directory, label)}. Put your statements into its "sql".`,
    );
  const isRename = canAsk() ? askRename : undefined;
  const written = await writeMigration(await readDefinitions(flags), {
    directory,
    label,
    acceptDataLoss,
    isRename,
  });
  if (!written) return console.log('No changes: the last migration matches the models.');
  written.warnings.forEach(warn);
  const what =
    written.steps.length === 0 ? ', which only records the models: the server needs no change' : '';
  console.log([...written.steps.map(stepLine), `Wrote ${written.path}${what}.`].join('\n'));
}

async function check(flags: Flags): Promise<void> {
  const { readMigrations } = await import('../../../src/migration/file/directory.js');
  const { unmigratedModels } = await import('../../../src/migration/new-migration.js');
  const names = unmigratedModels(await readMigrations(flags.dir), await readDefinitions(flags));
  if (names.length === 0) return console.log('The last migration matches the models.');
  console.log(
    printable(`No migration has the changes to ${names.join(', ')}. Run \`iotdb-orm migrate new\`.`),
  );
  process.exitCode = 1;
}

async function up(flags: Flags): Promise<void> {
  const { dryRun, migrate } = await import('../../../src/migration/migrate.js');
  if (!flags.dryRun) {
    const { applied } = await withServer(flags, migrate);
    return console.log(applied.length === 0 ? 'No migrations to apply.' : `Applied ${applied.join(', ')}.`);
  }
  const pending = await withServer(flags, (context) => dryRun(context, flags.dir));
  for (const { name, steps } of pending) {
    const lines = steps.flatMap((step) => [
      `  ${stepLine(step)}`,
      ...step.sql.map((sql) => `      ${printable(sql)}`),
    ]);
    console.log([name, ...lines].join('\n'));
  }
  console.log(`${counted(pending.length, 'migration')} to apply. Nothing was changed.`);
}

function entryLine({ name, state, time }: MigrationEntry): string {
  const line = `${state.padEnd(11)} ${printable(name)}${time ? `  ${time.toISOString()}` : ''}`;
  return state === 'applied' ? line : colors.yellow(line);
}

async function status(flags: Flags): Promise<void> {
  const { migrationStatus } = await import('../../../src/migration/status.js');
  const found = await withServer(flags, (context) => migrationStatus(context, flags.dir));
  const { migrations, drift } = found;
  const hasDrift = drift.changes.length > 0 || drift.notes.some((note) => note.drift);
  const heading = hasDrift ? ['The server has drifted from the last applied migration:'] : [];
  console.log(
    flags.json
      ? JSON.stringify(found, null, 2)
      : [...migrations.map(entryLine), ...heading, ...planLines(drift)].join('\n'),
  );
  if (flags.check && (hasDrift || migrations.some(({ state }) => state !== 'applied'))) process.exitCode = 1;
}

async function recordBaseline(flags: Flags): Promise<void> {
  const { baseline } = await import('../../../src/migration/baseline.js');
  const { recorded, forgotten } = await withServer(flags, baseline);
  if (forgotten.length > 0)
    console.log(printable(`Removed the records of ${forgotten.join(', ')}, which have no file.`));
  console.log(
    recorded.length === 0
      ? 'Every migration is recorded already.'
      : `Recorded ${recorded.join(', ')} as applied.`,
  );
}

export function migrateCommand(): Command {
  const migrate = new Command('migrate')
    .description('keep schema changes as files, and apply them once and in order')
    .addHelpText('after', EXAMPLES);
  const offline = (name: string): Command =>
    migrate.command(name).option('--dir <directory>', 'where the migration files are', 'migrations');
  const online = (name: string): Command => offline(name).addOption(urlOption()).addOption(caOption());

  offline('new')
    .description("write the models' changes since the last migration; needs no server")
    .argument('<name>', 'such as add_pressure')
    .option('--accept-data-loss', 'also write steps that erase data')
    .addOption(
      new Option('--empty', 'write a file for hand-written SQL').conflicts(['acceptDataLoss', 'project']),
    )
    .addOption(projectOption())
    .action(newMigration);
  offline('check')
    .description('exit with 1 when the models have changes that no migration has; needs no server')
    .addOption(projectOption())
    .action(check);
  online('up')
    .description('apply the pending migrations')
    .addOption(
      new Option('--dry-run', 'print their steps, changing nothing').conflicts([
        'lockTimeout',
        'lockLease',
        'quietPeriod',
      ]),
    )
    .option('--lock-timeout <duration>', 'longest wait for another runner (default: 1h)')
    .option(
      '--lock-lease <duration>',
      'how long this runner may be silent before another takes over (default: 15s)',
    )
    .option(
      '--quiet-period <duration>',
      'how long copied rows must stay unchanged before the originals go (default: 2s)',
    )
    .action(up);
  online('status')
    .description('list applied, pending and changed migrations, and drift')
    .option('--check', 'exit with 1 unless all are applied and nothing has drifted')
    .option('--json', 'print the status as JSON')
    .action(status);
  online('baseline')
    .description('record the files as applied, on a server whose schema matches them')
    .action(recordBaseline);
  return migrate;
}
