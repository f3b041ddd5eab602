import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { Command } from 'commander';
import colors from 'picocolors';
import { ArgumentError } from '../../../src/core/errors.js';
import type { StyleFlags } from '../../project/model-style.js';
import { shownPath } from '../../project/paths.js';
import { readTextFile } from '../../project/text-file.js';
import { canAsk, confirm } from '../confirm.js';
import { caOption, projectOption, urlOption, withPools } from '../connection.js';
import { counted, printable } from '../plan-text.js';
import { clearProgress, showProgress } from '../progress.js';
import type { SchemaFlags } from '../schema-context.js';

interface PullFlags extends SchemaFlags, StyleFlags {
  readonly out?: string;
  readonly force?: boolean;
}

const EXAMPLES = `
Examples:
  iotdb-orm pull                            a class for all that the server has
  iotdb-orm pull root.wind --out src/models one branch of the tree
  iotdb-orm pull wind                       the tables of one database
  iotdb-orm pull wind.turbines --force      one table, replacing its file`;

function warn(message: string): void {
  clearProgress();
  console.error(`${colors.yellow('warning:')} ${printable(message)}`);
}

async function refuseOverwriting(paths: readonly string[]): Promise<void> {
  const listed = paths.map(shownPath).join(', ');
  if (canAsk() && (await confirm(`Overwrite ${listed}?`))) return;
  throw new ArgumentError(
    `This would overwrite ${listed}. Nothing was written. Pass --force to allow it, or name another folder with --out.`,
  );
}

async function pull(scope: string | undefined, flags: PullFlags): Promise<void> {
  const { survey } = await import('../../pull/survey.js');
  const { declareModels } = await import('../../pull/declare-models.js');
  const { placeFiles } = await import('../../pull/place-files.js');
  const models = await withPools(flags, async (pools) => {
    showProgress("Reading the server's schema");
    const found = await survey(pools, scope, warn);
    const { precision } = await pools.executor('tree').serverInfo();
    return declareModels(found, precision, warn);
  });
  const { folder, files } = await placeFiles(models, flags, warn).finally(clearProgress);

  const changed = files.filter(
    ({ path, text }) => !existsSync(path) || readTextFile(path).replaceAll('\r\n', '\n') !== text,
  );
  const replaced = changed.map(({ path }) => path).filter((path) => existsSync(path));
  if (replaced.length > 0 && !flags.force) await refuseOverwriting(replaced);
  if (changed.length > 0) mkdirSync(folder, { recursive: true });
  for (const { path, text } of changed) {
    writeFileSync(path, text, { flag: replaced.includes(path) ? 'w' : 'wx' });
    console.log(`${colors.green('+')} ${shownPath(path)}`);
  }
  const unchanged = files.length - changed.length;
  console.log(`Wrote ${counted(changed.length, 'file')}${unchanged > 0 ? `; ${unchanged} unchanged` : ''}.`);
}

export function pullCommand(): Command {
  return new Command('pull')
    .description('write model classes for what the server already has')
    .argument('[path]', 'a tree path, a table database, or database.table (default: everything)')
    .option('--out <folder>', 'where the files go, one for each class (default: src)')
    .option('--force', 'overwrite files without asking')
    .option('--no-decorators', 'write TypeScript with defineDevice')
    .option('--js', 'write JavaScript with defineDevice')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(projectOption())
    .addHelpText('after', EXAMPLES)
    .action(pull);
}
