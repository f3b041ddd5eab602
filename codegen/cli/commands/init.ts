import { Command } from 'commander';
import colors from 'picocolors';
import type { InitResult } from '../../init.js';
import { shownPath } from '../../project/paths.js';
import { projectOption } from '../connection.js';
import { clearProgress, showProgress } from '../progress.js';

const EXAMPLES = `
Examples:
  iotdb-orm init
  iotdb-orm init --table`;

function nextSteps({ program, missingPackages }: InitResult): string[] {
  const server = 'npm run iotdb:dev    # a local server; leave it running';
  if (program === undefined) return [server, 'npm run iotdb:push'];
  const install = missingPackages.length > 0 ? [`npm install --save-dev ${missingPackages.join(' ')}`] : [];
  return [...install, server, `npx tsx --env-file=.env ${shownPath(program)}`];
}

async function init({ project, table }: { project?: string; table?: boolean }): Promise<void> {
  showProgress('Reading the project…');
  const { initProject } = await import('../../init.js');
  let isChanged = false;
  const result = initProject({ project, kind: table ? 'table' : 'tree' }, ({ action, path }) => {
    clearProgress();
    console.log(`${colors.green(action)} ${shownPath(path)}`);
    isChanged = true;
  });
  clearProgress();
  if (table && result.program === undefined) {
    console.error(
      `${colors.yellow('warning:')} --table has no effect, since the project has a model already.`,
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
    .addHelpText('after', EXAMPLES)
    .action(init);
}
