import { formatDuration } from '../core/data/duration.js';
import { dialectOf } from '../dialect/dialect.js';
import type { HistoryCopy, LiveSchema } from '../dialect/contract/schema-dialect.js';
import type { FieldDefinition, ModelDefinition } from '../model/declare/definition.js';
import { fieldConflict, fieldNotes, setsToExtend, shownSets } from './diff-fields.js';
import type { SchemaChange, SchemaNote } from './plan.js';

/** A model, and the schema that the server has for it. */
export interface Inspection {
  readonly definition: ModelDefinition;
  readonly live: LiveSchema;
  /** The renamed fields that still lack some of their history. */
  readonly uncopied: readonly FieldDefinition[];
}

/** A change, with what it takes to apply it. */
export interface PlannedChange {
  readonly change: SchemaChange;
  readonly definition: ModelDefinition;
  /** Runs in place of the statements. */
  readonly copy?: HistoryCopy | undefined;
}

type Draft = Omit<SchemaChange, 'model' | 'destructive'> & { destructive?: boolean; copy?: HistoryCopy };

function conflicts({ definition, live, uncopied }: Inspection): Draft[] {
  const { schema } = dialectOf(definition);
  const ofFields = definition.fields.flatMap((field) => {
    const problem =
      fieldConflict(definition, field, live.columnSets) ??
      (uncopied.includes(field) ? schema.historyCopy(definition, field).obstacle : undefined);
    return problem ? [`Field ${field.property}: ${problem}`] : [];
  });
  return [...live.obstacles, ...ofFields].map((description) => ({
    kind: 'conflict',
    target: live.label,
    description,
    destructive: true,
    statements: [],
  }));
}

function addedFields({ definition, live }: Inspection): Draft[] {
  const wanting = definition.fields
    .map((field) => ({ field, sets: new Set(setsToExtend(field, live.columnSets)) }))
    .filter(({ sets }) => sets.size > 0);
  if (wanting.length === 0) return [];
  const extended = live.columnSets.filter((set) => wanting.some(({ sets }) => sets.has(set)));
  const statements = extended.flatMap((set) => {
    const fields = wanting.filter(({ sets }) => sets.has(set)).map(({ field }) => field);
    return dialectOf(definition).schema.addFields(set, fields);
  });
  const names = wanting.map(({ field }) => `${field.name} ${field.type}`).join(', ');
  const target = shownSets(extended);
  return [{ kind: 'add-fields', target, description: `Add ${names} to ${target}`, statements }];
}

function changedLabels({ definition, live }: Inspection): Draft[] {
  const { schema } = dialectOf(definition);
  return definition.fields.flatMap((field) => {
    const statements = live.columnSets.flatMap((set) => {
      const stored = set.columns.get(field.name);
      return stored ? schema.relabel(set, stored, field) : [];
    });
    const target = `${field.name} in ${live.label}`;
    const description = `Set the alias, tags and attributes of ${target} (${statements.length} series)`;
    return statements.length > 0 ? [{ kind: 'set-labels', target, description, statements }] : [];
  });
}

function changedTtl({ definition, live }: Inspection): Draft[] {
  const { ttl } = definition;
  if (ttl === null || ttl === live.ttl || !live.established) return [];
  const step = dialectOf(definition).schema.setTtl(definition, ttl);
  const destructive = live.ttl === null || ttl < live.ttl;
  const before = live.ttl === null ? 'none' : formatDuration(live.ttl);
  const description = `${step.description} (now ${before})${destructive ? ', which erases all older data' : ''}`;
  return [{ ...step, description, destructive }];
}

function copies({ definition, live, uncopied }: Inspection): Draft[] {
  return uncopied.map((field) => {
    const copy = dialectOf(definition).schema.historyCopy(definition, field);
    const target = `${field.name} in ${live.label}`;
    const description = `Copy the history of ${field.renamedFrom} to ${target}`;
    return { kind: 'copy-history', target, description, statements: copy.statements, copy };
  });
}

/** What one model needs, in the order of applying. With conflicts, the rest is moot and left out. */
export function modelChanges(inspection: Inspection): PlannedChange[] {
  const { definition, live } = inspection;
  let drafts = conflicts(inspection);
  if (drafts.length === 0) {
    drafts = [addedFields, () => live.setUp, changedLabels, changedTtl, copies].flatMap(
      (part): readonly Draft[] => part(inspection),
    );
  }
  return drafts.map(({ kind, target, description, destructive = false, statements, copy }) => ({
    change: { kind, model: definition.name, target, description, destructive, statements },
    definition,
    copy,
  }));
}

export function modelNotes({ definition, live }: Inspection): SchemaNote[] {
  const remarks = live.remarks.map((description) => ({ kind: 'remark' as const, description, drift: false }));
  return [...fieldNotes(definition, live.columnSets), ...remarks].map((note) => ({
    ...note,
    model: definition.name,
  }));
}
