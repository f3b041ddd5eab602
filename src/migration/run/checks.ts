// What is refused before a migration's first step.
import { MigrationError } from '../../core/errors.js';
import { migrationDialectOf, placeOf } from '../../dialect/migration/migration-dialects.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { makePlan, publicPlan } from '../../schema/make-plan.js';
import type { MigrationContext } from '../context.js';
import { type Migration, modelsAfter } from '../file/directory.js';
import { NAMESPACE_PLACEHOLDER, type Step } from '../file/steps.js';
import { restoredModel } from '../file/stored-model.js';
import { reordersKeys } from '../plan/match-keys.js';
import { collide } from '../plan/match-models.js';
import { driftFrom, listedChanges } from '../status.js';
import { hasColumn, inspectForRemoval, moveRoute, refuseObstacles, renameRoute } from './routes.js';
import type { StepScope } from './step-scope.js';
import { countOverwrites, type Route } from './transfer.js';

const IF_PUSHED = 'If a push has made these changes already, run `iotdb-orm migrate baseline`.';

/** The server cannot show this, and the program would read and write with the values swapped. */
export function checkKeyOrder(
  migrations: readonly Migration[],
  definitions: readonly ModelDefinition[],
  namespace?: string,
): void {
  for (const before of modelsAfter(migrations, namespace)) {
    const model = definitions.find((each) => placeOf(each) === placeOf(before));
    if (!model || !reordersKeys(before, model)) continue;
    throw new MigrationError(
      'MIGRATION_DRIFT',
      `${model.name} has its keys in another order than in ${migrations.at(-1)!.path}, so rows would read with their values swapped. ` +
        'Restore the order, or run `iotdb-orm migrate new` to move the rows.',
    );
  }
}

/** In a namespace, SQL that names a model's database as it is would change data outside the namespace. */
export function checkNamespacedSql({ path, file, before, after }: Migration): void {
  const databases = [...before, ...after]
    .map(restoredModel)
    .map((model) => migrationDialectOf(model).databaseName(model));
  for (const sql of file.steps.flatMap((step) => (step.kind === 'sql' ? step.sql : []))) {
    const code = sql.replace(/'[^']*'/g, "''").replace(/[`"]/g, '');
    const names = code.matchAll(
      /(?:\broot\.|\b(?:database|use|flush|exists)\s+)([^\s.,;()]+)|(?<![^\s,(])([^\s.,;()]+)(?=\.)/gi,
    );
    const named = [...names].map(([, first, second]) => (first ?? second)!.toLowerCase());
    const database = databases.find((name) => named.includes(name.toLowerCase()));
    if (database === undefined) continue;
    throw new MigrationError(
      'MIGRATION_FILE',
      `${path} has SQL that names the database ${database}, which is outside this client's namespace. Write ${NAMESPACE_PLACEHOLDER}${database}.`,
    );
  }
}

export async function checkDrift(context: MigrationContext, applied: readonly Migration[]): Promise<void> {
  const { changes } = await driftFrom(context, modelsAfter(applied, context.namespace));
  if (changes.length === 0) return;
  throw new MigrationError(
    'MIGRATION_DRIFT',
    `The server's schema has drifted from ${applied.at(-1)!.path}, so nothing was run. ${IF_PUSHED} ` +
      `Otherwise restore the schema, which takes:${listedChanges(changes)}`,
  );
}

async function checkCreation(scope: StepScope, model: ModelDefinition, { losesData }: Step): Promise<void> {
  const { changes } = publicPlan(await makePlan(scope.schemaContext(model)));
  const refused = changes.filter(
    ({ kind, destructive }) => kind === 'conflict' || (destructive && !losesData),
  );
  if (refused.length === 0) return;
  throw new MigrationError(
    'MIGRATION_DRIFT',
    `the server has something in its way, or data that it would erase. ${IF_PUSHED}${listedChanges(refused)}`,
  );
}

/** A copy must not replace values that were there before the migration. */
async function checkOverwrites(scope: StepScope, route: Route): Promise<void> {
  const live = await scope.inspect(route.target);
  const fields = new Map([...route.fields].filter(([name]) => hasColumn(live, name)));
  if (!live.established || fields.size === 0) return;
  const target = { ...route.target, fields: route.target.fields.filter(({ name }) => hasColumn(live, name)) };
  const count = await countOverwrites(scope.context, { ...route, target, fields });
  if (count === 0) return;
  refuseObstacles(target, [
    `${live.label} already has other values in ${count} of the rows that would be copied there. Delete those on one side. ${IF_PUSHED}`,
  ]);
}

async function checkStep(scope: StepScope, step: Step, leaving: readonly ModelDefinition[]): Promise<void> {
  // A place that an earlier step clears cannot be judged yet.
  const isFree = (model: ModelDefinition): boolean => !leaving.some((old) => collide(old, model));
  if (step.kind === 'push' && isFree(scope.target(step.model)))
    await checkCreation(scope, scope.target(step.model), step);
  if (step.kind === 'drop-model') await inspectForRemoval(scope, scope.source(step.model));
  if (step.kind === 'rename-field') {
    const route = await renameRoute(scope, step);
    if (route) await checkOverwrites(scope, route);
  }
  if (step.kind !== 'move') return;

  const route = await moveRoute(scope, step);
  const target = route?.target ?? scope.target(step.to);
  if (isFree(target)) {
    await checkCreation(scope, target, step);
    if (route) await checkOverwrites(scope, route);
  }
  for (const old of leaving.filter((each) => collide(each, target)))
    refuseObstacles(
      old,
      await migrationDialectOf(old).reuseObstacles(scope.executor(old), old, target, leaving),
    );
}

/** Refuses a migration that could not be finished, or that would lose what its file does not say. It writes nothing. */
export async function checkMigration(scope: StepScope): Promise<void> {
  const { file, path } = scope.migration;
  const leaving = file.steps.flatMap((step) => {
    if (step.kind === 'drop-model') return [scope.source(step.model)];
    return step.kind === 'move' && !scope.isStaging(step.from) ? [scope.source(step.from)] : [];
  });
  try {
    for (const step of file.steps) await checkStep(scope, step, leaving);
  } catch (error) {
    if (!(error instanceof MigrationError)) throw error;
    throw new MigrationError(error.code, `${path} was not started: ${error.message}`);
  }
}
