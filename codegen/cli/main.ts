#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { devCommand } from './commands/dev.js';
import { diffCommand } from './commands/diff.js';
import { doctorCommand } from './commands/doctor.js';
import { FAILED, reportFailure, withoutPasswords } from './failure.js';
import { generateCommand } from './commands/generate.js';
import { initCommand } from './commands/init.js';
import { migrateCommand } from './commands/migrate.js';
import { pullCommand } from './commands/pull.js';
import { pushCommand } from './commands/push.js';
import { studioCommand } from './commands/studio.js';
import { refuseLostInput } from './strict-flags.js';

const { version } = createRequire(import.meta.url)('iotdb-orm/package.json') as { version: string };

const EXAMPLES = `
Examples:
  iotdb-orm init         add a first model and scripts to this project
  iotdb-orm dev          run a local server
  iotdb-orm studio       see the data in a browser
  iotdb-orm generate     write src/iotdb.generated.ts
  iotdb-orm push --url iotdb://root:root@127.0.0.1:6667
  iotdb-orm help push    the options and examples of one command`;

const program = new Command('iotdb-orm')
  .description('Typed models for Apache IoTDB: generate their code and keep a server in step with them.')
  .version(version)
  // Otherwise `dev --version 2.0.1` would print our version and succeed.
  .enablePositionalOptions()
  .addHelpText('after', EXAMPLES);

const commands = [
  initCommand,
  generateCommand,
  diffCommand,
  pushCommand,
  pullCommand,
  migrateCommand,
  doctorCommand,
  studioCommand,
  devCommand,
];
for (const command of commands) program.addCommand(command());
const subcommands = program.commands.flatMap((command) => [command, ...command.commands]);
subcommands.forEach(refuseLostInput);
for (const command of [program, ...subcommands]) {
  command
    .showHelpAfterError('(add --help for usage)')
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : FAILED));
}

// A reader that has seen enough, such as `head`, must not stop a push halfway.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
process.on('uncaughtException', (error) => {
  reportFailure(error);
  process.exit(FAILED);
});

try {
  await program.parseAsync();
} catch (error) {
  reportFailure(error);
  process.exitCode = FAILED;
}
