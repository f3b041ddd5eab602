import type { ModelDefinition } from '../../model/declare/definition.js';

/** Where a model's data lies. Each function takes only definitions of the dialect's own kind. */
export interface LocationDialect {
  /** The model's storage with a prefix before each name that is global to a server. */
  prefixed(definition: ModelDefinition, prefix: string): ModelDefinition['storage'];
  /** What two models share so that they would read or change each other's data. */
  clash(one: ModelDefinition, other: ModelDefinition): string | undefined;
  /** Equal for two versions of a model exactly when they store a row in the same place. Spool files hold it. */
  identity(definition: ModelDefinition): { location: readonly string[]; keys: readonly string[] };
  /** What is legal in a model but probably unwanted. */
  warnings(definition: ModelDefinition): string[];
}
