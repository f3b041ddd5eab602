import { groupedBy } from '../core/batches.js';
import { dialectOf } from '../dialect/dialect.js';
import type { FieldDefinition, ModelDefinition, StorageKind } from '../model/declare/definition.js';
import type { Executor } from '../session/executor.js';
import { explainingDenial } from './denial.js';
import { type Inspection, modelChanges, modelNotes, type PlannedChange } from './diff-model.js';
import type { SchemaChange, SchemaNote, SchemaPlan } from './plan.js';

/** Some models, and the way to their server. */
export interface SchemaContext {
  readonly definitions: readonly ModelDefinition[];
  /** All models that may have devices beside theirs. @default the definitions */
  readonly neighbours?: readonly ModelDefinition[];
  readonly executorFor: (kind: StorageKind) => Executor;
  /** Hears what is going on, as a short line of text. */
  readonly progress?: (text: string) => void;
}

/** A plan that can be applied. */
export interface WorkPlan {
  readonly planned: readonly PlannedChange[];
  readonly notes: readonly SchemaNote[];
}

async function inspect(
  executor: Executor,
  definition: ModelDefinition,
  neighbours: readonly ModelDefinition[],
): Promise<Inspection> {
  const { schema } = dialectOf(definition);
  const live = await schema.inspect(executor, definition, neighbours);
  const uncopied: FieldDefinition[] = [];
  // The data itself says what is left to copy, so there is no record of progress that could be lost or stale.
  for (const field of live.established && live.obstacles.length === 0 ? definition.fields : []) {
    const { renamedFrom } = field;
    if (renamedFrom === null || !live.columnSets.some(({ columns }) => columns.has(renamedFrom))) continue;
    if (await schema.historyCopy(definition, field).isPending(executor)) uncopied.push(field);
  }
  return { definition, live, uncopied };
}

/** Equal for changes that do the same work, as those of models that share a database or a template. */
export function changeIdentity({ kind, target, description }: SchemaChange): string {
  return `${kind} ${kind === 'conflict' ? description : target}`;
}

/** Compares models with the server, changing nothing. */
export async function makePlan(context: SchemaContext): Promise<WorkPlan> {
  const { definitions, neighbours = definitions, executorFor, progress } = context;
  const inspections: Inspection[] = [];
  for (const definition of definitions) {
    progress?.(`Comparing ${definition.name} with the server`);
    const explained = explainingDenial(`Cannot read the schema of ${definition.name}`);
    inspections.push(
      await inspect(executorFor(definition.storage.kind), definition, neighbours).catch(explained),
    );
  }
  const alike = groupedBy(inspections.flatMap(modelChanges), ({ change }) => changeIdentity(change));
  return { planned: [...alike.values()].map(([first]) => first), notes: inspections.flatMap(modelNotes) };
}

export function publicPlan({ planned, notes }: WorkPlan): SchemaPlan {
  return { changes: planned.map(({ change }) => change), notes };
}
