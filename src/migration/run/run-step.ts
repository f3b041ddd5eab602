// Each step finds what is left to do by looking at the server, so it can be repeated after an interruption anywhere.
import { formatDuration } from '../../core/data/duration.js';
import { MigrationError, SchemaConflictError } from '../../core/errors.js';
import { dialectOf } from '../../dialect/dialect.js';
import { migrationDialectOf, placeOf } from '../../dialect/migration/migration-dialects.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { pushSchema } from '../../schema/push.js';
import { type MoveStep, NAMESPACE_PLACEHOLDER, type SqlStep, type Step } from '../file/steps.js';
import type { MigrateSettings } from '../options.js';
import { locationOf } from '../plan/match-models.js';
import { hasColumn, inspectForRemoval, moveRoute, refuseObstacles, renameRoute } from './routes.js';
import type { StepScope } from './step-scope.js';
import { transfer } from './transfer.js';

async function push(scope: StepScope, model: ModelDefinition): Promise<void> {
  // `checkMigration` has refused any loss that the file does not declare.
  await pushSchema(scope.schemaContext(model), () => true);
}

async function dropField(scope: StepScope, model: ModelDefinition, name: string): Promise<void> {
  await scope.executor(model).executeNonQueryStatement(migrationDialectOf(model).dropFieldSql(model, name)!);
}

/** A writer that was not stopped can bring the old schema back while the rows are staged. Its rows are staged too. */
async function createTarget(
  scope: StepScope,
  step: MoveStep,
  target: ModelDefinition,
  settings: MigrateSettings,
): Promise<void> {
  try {
    await push(scope, target);
  } catch (error) {
    const staged = scope.migration.file.steps.find(
      (each): each is MoveStep =>
        each.kind === 'move' &&
        each.to === step.from &&
        locationOf(scope.source(each.from)) === locationOf(target),
    );
    if (!(error instanceof SchemaConflictError && scope.isStaging(step.from) && staged)) throw error;
    await move(scope, staged, settings).catch((cause: unknown) => {
      if (!(cause instanceof MigrationError && cause.code === 'MIGRATION_DRIFT')) throw cause;
      throw new MigrationError(
        'MIGRATION_DRIFT',
        `The rows are kept in ${placeOf(scope.source(step.from))}, because another program has written something else ` +
          `to ${placeOf(target)} meanwhile. Stop that program, then save and delete what it wrote there.`,
        { cause },
      );
    });
    await push(scope, target);
  }
}

async function move(scope: StepScope, step: MoveStep, settings: MigrateSettings): Promise<void> {
  const source = scope.source(step.from);
  await createTarget(scope, step, (await moveRoute(scope, step))?.target ?? scope.target(step.to), settings);
  const route = await moveRoute(scope, step);
  if (route) {
    const { target } = route;
    const { ttl, label } = await scope.inspect(target);
    if (ttl !== null && target.ttl === null) {
      refuseObstacles(target, [
        `${label} inherits a TTL of ${formatDuration(ttl)}, which would erase older rows. Unset it first.`,
      ]);
    }
    const pushed = await dialectOf(target).schema.asPushed(scope.executor(target), target);
    await transfer(scope.context, { ...route, target: pushed ?? target }, settings);
  }
  await migrationDialectOf(source).remove(scope.executor(source), source);
}

async function runSql({ context }: StepScope, { dialect, sql }: SqlStep): Promise<void> {
  const prefix = context.namespace === undefined ? '' : `${context.namespace}_`;
  for (const statement of sql) {
    // Some statements, such as SELECT INTO, do their work as their result is read.
    const cursor = await context
      .executorFor(dialect)
      .openCursor(statement.replaceAll(NAMESPACE_PLACEHOLDER, prefix));
    while (await cursor.next());
  }
}

export async function runStep(scope: StepScope, step: Step, settings: MigrateSettings): Promise<void> {
  switch (step.kind) {
    case 'sql':
      return runSql(scope, step);
    case 'push':
      return push(scope, scope.target(step.model));
    case 'move':
      return move(scope, step, settings);
    case 'rename-field': {
      const route = await renameRoute(scope, step);
      if (!route) return;
      await transfer(scope.context, route, settings);
      return dropField(scope, route.source, step.from);
    }
    case 'drop-field': {
      const model = scope.target(step.model);
      if (hasColumn(await scope.inspect(model), step.field)) await dropField(scope, model, step.field);
      return;
    }
    case 'drop-model': {
      const model = scope.source(step.model);
      await inspectForRemoval(scope, model);
      return migrationDialectOf(model).remove(scope.executor(model), model);
    }
  }
}
