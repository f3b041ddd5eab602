import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { ArgumentError } from '../../../src/core/errors.js';
import type { ReadModel } from '../../../studio/server/read-model.js';
import { caOption, connectionOptions, projectOption, urlOption, withPools } from '../connection.js';
import { counted } from '../plan-text.js';
import { clearProgress, showProgress } from '../progress.js';
import type { SchemaFlags } from '../schema-context.js';
import { warn } from '../warning.js';
import { parsePort } from './dev.js';

interface StudioFlags extends SchemaFlags {
  readonly port?: number;
  readonly dir?: string;
  readonly open: boolean;
}

const EXAMPLES = `
Examples:
  iotdb-orm studio                  the project's models, on the server of IOTDB_URL
  iotdb-orm studio --url iotdb://root:root@127.0.0.1:6667
                                    outside a project: all that the server has
  iotdb-orm studio --port 4400 --no-open`;

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** Empty outside a project. A project that `--project` names must have models. */
async function projectModels(flags: StudioFlags): Promise<ReadModel[]> {
  const { isInProject } = await import('../../project/project.js');
  if (flags.project === undefined && !isInProject()) return [];
  showProgress('Reading the models');
  const { findModels, readProject } = await import('../../read/read-models.js');
  return (flags.project === undefined ? findModels : readProject)(flags).models;
}

async function serverModels(flags: StudioFlags): Promise<ReadModel[]> {
  showProgress("Reading the server's schema");
  const { survey } = await import('../../pull/survey.js');
  const { declareModels } = await import('../../pull/declare-models.js');
  return withPools(flags, async (pools) => {
    const found = await survey(pools, undefined, warn).catch((error: Error) => {
      // The page explains an empty server.
      if (error.message.startsWith('There is nothing to pull')) return [];
      throw error;
    });
    const { precision } = await pools.executor('tree').serverInfo();
    return declareModels(found, precision, warn);
  });
}

function migrationFolder({ dir }: StudioFlags): string {
  if (dir === undefined) return 'migrations';
  if (existsSync(dir)) return dir;
  throw new ArgumentError(`--dir: there is no folder ${dir}.`);
}

/** The address is printed too, so a machine without a browser is no error. */
function openBrowser(url: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

async function studio(flags: StudioFlags): Promise<void> {
  const connection = await connectionOptions(flags);
  const migrations = migrationFolder(flags);
  const { parseConnectionUrl } = await import('../../../src/client/connection-url.js');
  const { startStudio } = await import('../../../studio/server/start-studio.js');
  const server = parseConnectionUrl(connection.url).nodeUrls.join(', ');
  const declared = await projectModels(flags);
  const origin = declared.length > 0 ? 'project' : 'server';
  const models = origin === 'project' ? declared : await serverModels(flags);
  const running = await startStudio({
    connection,
    models,
    server,
    origin,
    migrations,
    port: flags.port ?? 0,
  });

  // One Ctrl-C arrives twice under npm, so a repeat must not cut the stop short.
  const interrupted = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
  clearProgress();
  console.log(`The studio shows ${counted(models.length, 'model')} from the ${origin}, read-only.`);
  console.log(`\n  ${running.url}\n\nPress Ctrl-C to stop it.`);
  if (flags.open && process.stdout.isTTY) openBrowser(running.url);
  await interrupted;
  await running.close();
}

export function studioCommand(): Command {
  return new Command('studio')
    .description('see your devices and their data in a browser')
    .option('--port <number>', 'the port, on loopback (default: a free one)', parsePort)
    .option('--dir <folder>', 'the migration files (default: migrations)')
    .option('--no-open', 'print the address without opening a browser')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(projectOption())
    .addHelpText('after', EXAMPLES)
    .action(studio);
}
