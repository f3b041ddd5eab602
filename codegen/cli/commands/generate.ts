import { Command, Option } from 'commander';
import colors from 'picocolors';
import type { GenerateOptions, Generation } from '../../generate.js';
import { shownPath } from '../../project/paths.js';
import type { FileListener } from '../../project/project.js';
import { projectOption } from '../connection.js';
import { reportFailure } from '../failure.js';
import { clearProgress, showProgress } from '../progress.js';

interface Flags extends GenerateOptions {
  readonly watch?: boolean;
  readonly check?: boolean;
}

const EXAMPLES = `
Examples:
  iotdb-orm generate
  iotdb-orm generate --watch
  iotdb-orm generate --check
  iotdb-orm generate --codecs
  iotdb-orm generate --project tsconfig.build.json --out src/db/models.ts`;

function report({ path, models, state, warnings }: Generation): void {
  for (const warning of warnings) console.error(`${colors.yellow('warning:')} ${warning}`);
  const count = models.length === 1 ? '1 model' : `${models.length} models`;
  const file = shownPath(path);
  console.log(
    `${state === 'current' ? `${file} is up to date` : `${colors.green('Wrote')} ${file}`} (${count}).`,
  );
}

async function generateOnce(flags: Flags): Promise<void> {
  const { planGeneration, saveGeneration } = await import('../../generate.js');
  const generation = planGeneration(flags);
  clearProgress();
  if (flags.check && generation.state !== 'current') {
    const problem = generation.state === 'missing' ? 'is missing' : 'is out of date';
    console.error(
      `${shownPath(generation.path)} ${problem}. Run \`iotdb-orm generate${flags.codecs ? ' --codecs' : ''}\`.`,
    );
    process.exitCode = 1;
    return;
  }
  saveGeneration(generation);
  report(generation);
}

async function keepGenerating(flags: Flags): Promise<void> {
  const { planGeneration, saveGeneration } = await import('../../generate.js');
  const { watchSources } = await import('../../project/watch-sources.js');
  clearProgress();
  let isSettled = false;
  const regenerate = (onFile: FileListener): void => {
    try {
      const generation = planGeneration({ ...flags, onFile });
      saveGeneration(generation);
      // Most saves change no model, and are not worth a line.
      if (!isSettled || generation.state !== 'current') report(generation);
      isSettled = true;
    } catch (error) {
      reportFailure(error);
      isSettled = false;
    }
  };
  await watchSources(flags.project, regenerate, reportFailure);
  console.log('Watching for changes. Press Ctrl+C to stop.');
}

export function generateCommand(): Command {
  return new Command('generate')
    .description("write the models' types to a source file")
    .addOption(projectOption())
    .option('-o, --out <file>', 'the file to write (default: src/iotdb.generated.ts)')
    .option('--codecs', 'also write compiled row codecs, for runtimes that forbid eval')
    .option('-w, --watch', 'write it again whenever a model changes')
    .addOption(
      new Option('--check', 'write nothing; exit with 1 if the file is out of date').conflicts('watch'),
    )
    .addHelpText('after', EXAMPLES)
    .action((flags: Flags) => {
      showProgress('Reading the models…');
      return flags.watch ? keepGenerating(flags) : generateOnce(flags);
    });
}
