// The steps that change one model. Their words and SQL come from the planner of `push`, run on an assumed server.
import { migrationDialectOf, placeOf } from '../../dialect/migration/migration-dialects.js';
import { compressionOf } from '../../dialect/tree/schema/schema-statements.js';
import { formatDuration } from '../../core/data/duration.js';
import { storageRules } from '../../model/declare/define-storage.js';
import type { FieldDefinition, ModelDefinition } from '../../model/declare/definition.js';
import { modelChanges } from '../../schema/diff-model.js';
import type { SchemaChange } from '../../schema/plan.js';
import { digest } from '../file/json-text.js';
import type { MoveStep, Step } from '../file/steps.js';
import { restoredModel, storedModel } from '../file/stored-model.js';
import type { FieldChanges } from './match-fields.js';
import type { KeyChanges } from './match-keys.js';

/** Two versions of a model, and how their keys and fields correspond. */
export interface ModelChange {
  readonly before: ModelDefinition;
  readonly after: ModelDefinition;
  readonly keys: KeyChanges;
  readonly fields: FieldChanges;
}

function pushChanges(after: ModelDefinition, before?: ModelDefinition): SchemaChange[] {
  const definition = restoredModel(storedModel(after));
  const live = migrationDialectOf(definition).assumedSchema(definition, before);
  return modelChanges({ definition, live, uncopied: [] }).map(({ change }) => change);
}

export function pushSteps(after: ModelDefinition, before?: ModelDefinition): Step[] {
  const changes = pushChanges(after, before);
  if (changes.length === 0) return [];
  return [
    {
      kind: 'push',
      description: `${after.name}: ${changes.map(({ description }) => description).join('. ')}`,
      ...(changes.some(({ destructive }) => destructive) && { losesData: true }),
      sql: changes.flatMap(({ statements }) => statements),
      model: placeOf(after),
    },
  ];
}

export function dropModelStep(before: ModelDefinition): Step {
  return {
    kind: 'drop-model',
    description: `${before.name}: Drop ${placeOf(before)} with all its rows`,
    losesData: true,
    sql: migrationDialectOf(before).removalSql(before),
    model: placeOf(before),
  };
}

function isRecoded(model: ModelDefinition, field: FieldDefinition, old: FieldDefinition): boolean {
  const stored = compressionOf(old);
  return (
    !storageRules(model.storage).hasAttributes &&
    (['encoding', 'compressor'] as const).some(
      (option) => (field[option] ?? stored[option]) !== stored[option],
    )
  );
}

/** Whether the server cannot make the change where the rows lie. */
export function needsMove({ before, after, keys, fields: { earlier, dropped } }: ModelChange): boolean {
  if (digest(before.storage) !== digest(after.storage) || keys.changes.length > 0) return true;
  const kept = [...earlier].filter(([field, old]) => field.name === old.name);
  const renamed = [...earlier].filter(([field, old]) => field.name !== old.name).map(([, old]) => old);
  return (
    kept.some(([field, old]) => field.type !== old.type || isRecoded(after, field, old)) ||
    renamed.some(({ role }) => role === 'attribute') ||
    // The new series could not take an alias that the old one still has.
    [...renamed, ...dropped].some(({ alias }) => alias !== null) ||
    dropped.some((old) => after.fields.some(({ name, alias }) => [name, alias].includes(old.name))) ||
    [...renamed, ...dropped].some(({ name }) => !migrationDialectOf(before).dropFieldSql(before, name))
  );
}

export function stepsInPlace({ before, after, fields: { earlier, dropped } }: ModelChange): Step[] {
  const model = placeOf(after);
  const dropSql = ({ name }: FieldDefinition): string[] => [
    migrationDialectOf(after).dropFieldSql(after, name)!,
  ];
  return [
    ...pushSteps(after, before),
    ...[...earlier]
      .filter(([field, old]) => field.name !== old.name)
      .map(([{ name }, old]): Step => ({
        kind: 'rename-field',
        description: `${after.name}: Copy the history of ${old.name} to ${name}, compare, and drop ${old.name}`,
        sql: dropSql(old),
        ...{ model, from: old.name, to: name },
      })),
    ...dropped.map((old): Step => ({
      kind: 'drop-field',
      description: `${after.name}: Drop ${old.name} with its history`,
      losesData: true,
      sql: dropSql(old),
      ...{ model, field: old.name },
    })),
  ];
}

function fieldWords({ after, fields: { earlier, dropped } }: ModelChange): string[] {
  return [
    ...dropped.map(({ name, type }) => `drop ${name} ${type} with its history`),
    ...after.fields.flatMap((field) => {
      const old = earlier.get(field);
      if (!old) return [`add ${field.name} ${field.type}`];
      return [
        ...(old.name === field.name ? [] : [`rename ${old.name} to ${field.name}`]),
        ...(old.type === field.type ? [] : [`widen ${field.name} from ${old.type} to ${field.type}`]),
        ...(isRecoded(after, field, old) ? [`change the encoding or compressor of ${field.name}`] : []),
      ];
    }),
  ];
}

function moveStep(
  from: ModelDefinition,
  to: ModelDefinition,
  words: readonly string[],
): Omit<MoveStep, 'keys' | 'fields'> {
  const onTheWay = words.length > 0 ? `. On the way: ${words.join('; ')}` : '';
  const creation = pushChanges(to).filter(
    ({ kind }) => kind !== 'create-database' || digest(from.storage.database) !== digest(to.storage.database),
  );
  return {
    kind: 'move',
    description: `${to.name}: Copy the rows of ${placeOf(from)} to ${placeOf(to)}, compare, and remove the former${onTheWay}`,
    sql: [...creation.flatMap(({ statements }) => statements), ...migrationDialectOf(from).removalSql(from)],
    from: placeOf(from),
    to: placeOf(to),
  };
}

/** Moves the rows to `to`, which is the model's new version or its staging place, and changes them on the way. */
export function moveOut(change: ModelChange, to: ModelDefinition): MoveStep {
  const { before, after, keys, fields } = change;
  const shortensTtl = after.ttl !== null && after.ttl < (before.ttl ?? Infinity);
  const words = [
    ...keys.changes,
    ...fieldWords(change),
    ...(shortensTtl ? [`set the TTL to ${formatDuration(after.ttl)}, which erases all older data`] : []),
  ];
  const { kind, description, ...rest } = moveStep(before, to, words);
  return {
    kind,
    description,
    ...((shortensTtl || fields.dropped.length > 0) && { losesData: true }),
    ...rest,
    keys: keys.sources,
    fields: Object.fromEntries([...fields.earlier].map(([field, old]) => [field.name, old.name])),
  };
}

export function moveBack(staging: ModelDefinition, after: ModelDefinition): MoveStep {
  return {
    ...moveStep(staging, after, []),
    keys: after.keys.map(({ property }) => ({ from: property })),
    fields: Object.fromEntries(after.fields.map(({ name }) => [name, name])),
  };
}
