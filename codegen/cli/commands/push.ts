import { Command } from 'commander';
import type { SchemaChange } from '../../../src/schema/plan.js';
import { canAsk, confirm } from '../confirm.js';
import { caOption, projectOption, urlOption } from '../connection.js';
import { changeLine, counted, planLines } from '../plan-text.js';
import { clearProgress } from '../progress.js';
import { type SchemaFlags, withSchemaContext } from '../schema-context.js';
import { warn } from '../warning.js';

interface PushFlags extends SchemaFlags {
  readonly acceptDataLoss?: boolean;
}

const EXAMPLES = `
Examples:
  iotdb-orm push                       create and extend what the models need
  iotdb-orm push --accept-data-loss    also set a new or shorter TTL, without asking`;

async function askAbout(losses: readonly SchemaChange[]): Promise<boolean> {
  if (!canAsk()) return false;
  clearProgress();
  console.error(losses.map(changeLine).join('\n'));
  return confirm('This loses data. Go ahead?');
}

async function push(flags: PushFlags): Promise<void> {
  const { pushSchema } = await import('../../../src/schema/push.js');
  const { pushWarning } = await import('../../../src/migration/history.js');
  const consent = flags.acceptDataLoss ? () => true : askAbout;
  const plan = await withSchemaContext(flags, async (context) => {
    const warning = await pushWarning(context);
    if (warning) warn(warning);
    return pushSchema(context, consent);
  });
  const count = plan.changes.length;
  console.log(
    [...planLines(plan), count === 0 ? 'No changes to apply.' : `Applied ${counted(count, 'change')}.`].join(
      '\n',
    ),
  );
}

export function pushCommand(): Command {
  return new Command('push')
    .description("bring the server's schema up to the project's models")
    .option('--accept-data-loss', 'apply changes that erase data, without asking')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(projectOption())
    .addHelpText('after', EXAMPLES)
    .action(push);
}
