import { Command } from 'commander';
import colors from 'picocolors';
import type { InitResult } from '../../init.js';
import { type StyleFlags, styleOf } from '../../project/model-style.js';
import { shownPath } from '../../project/paths.js';
import { projectOption } from '../connection.js';
import { clearProgress, showProgress } from '../progress.js';

const EXAMPLES = `
Examples:
  iotdb-orm init
  iotdb-orm init --table
  iotdb-orm init --js`;

function nextSteps({ program, runner, missingPackages }: InitResult): string[] {
  const server = 'npm run iotdb:dev    # a local server; leave it running';
  if (program === undefined) return [server, 'npm run iotdb:push'];
  const install = missingPackages.length > 0 ? [`npm install --save-dev ${missingPackages.join(' ')}`] : [];
  return [...install, server, `${runner} --env-file=.env ${shownPath(program)}`];
}

async function init(flags: StyleFlags & { project?: string; table?: boolean }): Promise<void> {
  const { project, table } = flags;
  const style = styleOf(flags);
  showProgress('Reading the project…');
  const { initProject } = await import('../../init.js');
  let isChanged = false;
  const result = initProject({ project, kind: table ? 'table' : 'tree', style }, ({ action, path }) => {
    clearProgress();
    console.log(`${colors.green(action)} ${shownPath(path)}`);
    isChanged = true;
  });
  clearProgress();
  const starterFlags = { '--table': table, '--js': flags.js, '--no-decorators': flags.decorators === false };
  for (const [flag, isGiven] of Object.entries(starterFlags)) {
    if (isGiven && result.program === undefined)
      console.error(
        `${colors.yellow('warning:')} ${flag} has no effect, since the project has a model already.`,
      );
  }
  if (!isChanged) console.log('The project is set up already.');
  console.log(['\nNext:', ...nextSteps(result)].join('\n  '));
}

export function initCommand(): Command {
  return new Command('init')
    .description('add a first model, a sample program and scripts to this project')
    .addOption(projectOption())
    .option('--table', "put the first model in IoTDB's table model, not its tree")
    .option('--no-decorators', 'write TypeScript with defineDevice, which Node runs as it is')
    .option('--js', 'write JavaScript with defineDevice')
    .addHelpText('after', EXAMPLES)
    .action(init);
}
