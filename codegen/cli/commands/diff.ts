import { Command, Option } from 'commander';
import type { WorkPlan } from '../../../src/schema/make-plan.js';
import type { SchemaPlan } from '../../../src/schema/plan.js';
import { caOption, projectOption, urlOption } from '../connection.js';
import { FAILED } from '../failure.js';
import { changeLine, counted, planLines } from '../plan-text.js';
import { type SchemaFlags, withSchemaContext } from '../schema-context.js';

interface DiffFlags extends SchemaFlags {
  readonly check?: boolean;
  readonly sql?: boolean;
  readonly json?: boolean;
}

const EXAMPLES = `
Examples:
  iotdb-orm diff            what a push would do
  iotdb-orm diff --sql      the same, as statements
  iotdb-orm diff --check    for CI: exit with 1 when the server differs`;

function summary({ changes, notes }: SchemaPlan): string {
  const conflicts = changes.filter(({ kind }) => kind === 'conflict').length;
  if (conflicts > 0) return `${counted(conflicts, 'conflict')}: a push would change nothing.`;
  if (changes.length === 0) {
    return notes.some(({ drift }) => drift)
      ? 'No changes that a push could make.'
      : 'No changes: the server matches the models.';
  }
  const loss = changes.some(({ destructive }) => destructive) ? ' Those marked ! lose data.' : '';
  return `${counted(changes.length, 'change')} to apply with \`iotdb-orm push\`.${loss}`;
}

function printStatements({ planned }: WorkPlan): void {
  const mixed = new Set(planned.map(({ definition }) => definition.storage.kind)).size > 1;
  for (const kind of ['tree', 'table']) {
    const changes = planned
      .filter(({ definition }) => definition.storage.kind === kind)
      .map(({ change }) => change);
    if (mixed) console.error(`In a ${kind} session:`);
    for (const change of changes) {
      if (change.statements.length === 0) console.error(`${changeLine(change)} (no SQL does this)`);
      else if (change.destructive) console.error(changeLine(change));
      for (const sql of change.statements) console.log(`${sql};`);
    }
  }
}

/** Tree SQL has no comments, so all that is not a statement goes to standard error. */
function printSql(work: WorkPlan, plan: SchemaPlan): void {
  const conflicts = plan.changes.filter(({ kind }) => kind === 'conflict');
  for (const line of planLines({ changes: conflicts, notes: plan.notes })) console.error(line);
  if (conflicts.length === 0) return printStatements(work);
  // As with a push, one conflict holds back the changes of every model.
  console.error(summary(plan));
  process.exitCode = FAILED;
}

async function diff(flags: DiffFlags): Promise<void> {
  const { makePlan, publicPlan } = await import('../../../src/schema/make-plan.js');
  const work = await withSchemaContext(flags, makePlan);
  const plan = publicPlan(work);
  if (flags.json) console.log(JSON.stringify(plan, null, 2));
  else if (flags.sql) printSql(work, plan);
  else console.log([...planLines(plan), summary(plan)].join('\n'));
  if (flags.check && (plan.changes.length > 0 || plan.notes.some(({ drift }) => drift))) process.exitCode = 1;
}

export function diffCommand(): Command {
  return new Command('diff')
    .description("compare the project's models with the server, changing nothing")
    .option('--check', 'exit with 1 when the server differs from the models')
    .addOption(new Option('--sql', 'print the statements').conflicts('json'))
    .option('--json', 'print the plan as JSON')
    .addOption(urlOption())
    .addOption(caOption())
    .addOption(projectOption())
    .addHelpText('after', EXAMPLES)
    .action(diff);
}
