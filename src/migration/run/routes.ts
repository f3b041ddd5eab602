// What a step has to copy, given what the server has now. `undefined` means that the source is gone, or never had rows.
import { MigrationError } from '../../core/errors.js';
import type { LiveSchema, StoredColumn } from '../../dialect/contract/schema-dialect.js';
import { migrationDialectOf } from '../../dialect/migration/migration-dialects.js';
import { storageRules } from '../../model/declare/define-storage.js';
import type { FieldDefinition, ModelDefinition } from '../../model/declare/definition.js';
import { fitsExactly } from '../../schema/diff-fields.js';
import type { MoveStep, RenameFieldStep } from '../file/steps.js';
import { restoredField } from '../file/stored-model.js';
import type { StepScope } from './step-scope.js';
import type { Route } from './transfer.js';

export function refuseObstacles({ name }: ModelDefinition, obstacles: readonly string[]): void {
  if (obstacles.length > 0) throw new MigrationError('MIGRATION_DRIFT', `${name}: ${obstacles.join(' ')}`);
}

export function hasColumn({ columnSets }: LiveSchema, name: string): boolean {
  return columnSets.some(({ columns }) => columns.has(name));
}

/** Inspects a model that is to be removed. Refuses it if that would erase something that is not the model's. */
export async function inspectForRemoval(scope: StepScope, model: ModelDefinition): Promise<LiveSchema> {
  const live = await scope.inspect(model);
  refuseObstacles(model, live.obstacles);
  if (live.established)
    refuseObstacles(model, await migrationDialectOf(model).removalObstacles(scope.executor(model), model));
  return live;
}

function asField({ name, type, role, encoding, compressor }: StoredColumn): FieldDefinition {
  return restoredField({
    name,
    type,
    encoding,
    compressor,
    optional: true,
    ...(role === 'attribute' && { attribute: true }),
  });
}

/** Fields that the server has but no migration names, such as those that a push kept. */
function undeclaredFields({ fields }: ModelDefinition, { columnSets }: LiveSchema): FieldDefinition[] {
  const found = new Map<string, StoredColumn>();
  for (const { columns } of columnSets)
    for (const [name, column] of columns) if (column.role !== 'key') found.set(name, column);
  for (const { name } of fields) found.delete(name);
  return [...found.values()].map(asField);
}

/** Nobody agreed to lose undeclared fields, or a TTL that the model does not name, so they move too. */
export async function moveRoute(scope: StepScope, step: MoveStep): Promise<Route | undefined> {
  const [from, to] = [scope.source(step.from), scope.target(step.to)];
  const live = await inspectForRemoval(scope, from);
  if (!live.established || live.columnSets.length === 0) return undefined;

  const fields = new Map(Object.entries(step.fields).filter(([, name]) => hasColumn(live, name)));
  const targetFields = [...to.fields];
  const undeclared = undeclaredFields(from, live);
  const { storedName, namesKeys } = storageRules(to.storage);
  for (const field of undeclared) {
    const name = storedName(field.name);
    const declared = targetFields.find((each) => each.name === name);
    const isKey = namesKeys && to.keys.some((key) => key.name === name);
    if (
      isKey ||
      fields.has(name) ||
      (declared && !(declared.role === field.role && fitsExactly(field.type, declared.type)))
    ) {
      refuseObstacles(from, [
        `${live.label} has a field ${field.name} (${field.type}) that no migration made, and this one needs its name. ` +
          'If a push has made this change already, run `iotdb-orm migrate baseline`.',
      ]);
    }
    if (!declared) targetFields.push({ ...field, name, property: name });
    fields.set(name, field.name);
  }
  const ttl = to.ttl ?? live.ttl;
  return {
    source: { ...from, fields: [...from.fields.filter(({ name }) => hasColumn(live, name)), ...undeclared] },
    target: { ...to, fields: targetFields, ttl },
    keys: step.keys,
    fields,
    valuesOnly: false,
    ttl: ttl === null ? null : Math.min(ttl, live.ttl ?? Infinity),
  };
}

export async function renameRoute(
  scope: StepScope,
  { model, from, to }: RenameFieldStep,
): Promise<Route | undefined> {
  const [before, after] = [scope.source(model), scope.target(model)];
  const live = await scope.inspect(after);
  if (!hasColumn(live, from)) return undefined;
  const only = ({ fields }: ModelDefinition, name: string): ModelDefinition => ({
    ...after,
    fields: fields.filter((field) => field.name === name),
  });
  return {
    source: only(before, from),
    target: only(after, to),
    keys: after.keys.map(({ property }) => ({ from: property })),
    fields: new Map([[to, from]]),
    valuesOnly: true,
    ttl: live.ttl,
  };
}
