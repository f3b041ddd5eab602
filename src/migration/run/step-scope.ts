import type { LiveSchema } from '../../dialect/contract/schema-dialect.js';
import { dialectOf } from '../../dialect/dialect.js';
import { placeOf } from '../../dialect/migration/migration-dialects.js';
import { inNamespace } from '../../dialect/namespace.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { explainingDenial } from '../../schema/denial.js';
import type { SchemaContext } from '../../schema/make-plan.js';
import type { Executor } from '../../session/executor.js';
import type { MigrationContext } from '../context.js';
import type { Migration } from '../file/directory.js';
import { restoredModel, type StoredModel } from '../file/stored-model.js';

/** The models that one migration's steps name, in a namespace of a server. */
export class StepScope {
  private readonly before: ReadonlyMap<string, ModelDefinition>;
  private readonly after: ReadonlyMap<string, ModelDefinition>;
  private readonly staging: ReadonlyMap<string, ModelDefinition>;

  constructor(
    readonly context: MigrationContext,
    readonly migration: Migration,
  ) {
    const byPlace = (models: readonly StoredModel[]): Map<string, ModelDefinition> =>
      new Map(
        models.map(restoredModel).map((model) => [placeOf(model), inNamespace(model, context.namespace)]),
      );
    this.before = byPlace(migration.before);
    this.after = byPlace(migration.after);
    this.staging = byPlace(migration.file.staging ?? []);
  }

  /** The model that rows leave. */
  source(place: string): ModelDefinition {
    return this.staging.get(place) ?? this.before.get(place)!;
  }

  /** The model that is created or extended. */
  target(place: string): ModelDefinition {
    return this.staging.get(place) ?? this.after.get(place)!;
  }

  isStaging(place: string): boolean {
    return this.staging.has(place);
  }

  executor({ storage }: ModelDefinition): Executor {
    return this.context.executorFor(storage.kind);
  }

  /** For the planner of `push`. */
  schemaContext(definition: ModelDefinition): SchemaContext {
    return { definitions: [definition], neighbours: this.all(), executorFor: this.context.executorFor };
  }

  inspect(definition: ModelDefinition): Promise<LiveSchema> {
    return dialectOf(definition)
      .schema.inspect(this.executor(definition), definition, this.all())
      .catch(explainingDenial(`Cannot read the schema of ${definition.name}`));
  }

  private all(): ModelDefinition[] {
    return [...this.before.values(), ...this.after.values(), ...this.staging.values()];
  }
}
