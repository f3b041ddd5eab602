import type { SchemaContext } from '../../src/schema/make-plan.js';
import { type ConnectionFlags, withPools } from './connection.js';
import { clearProgress, showProgress } from './progress.js';

export interface SchemaFlags extends ConnectionFlags {
  readonly project?: string;
}

/** Runs `work` on the project's models and the server that the flags name, showing its progress. */
export async function withSchemaContext<T>(
  flags: SchemaFlags,
  work: (context: SchemaContext & { namespace: string | undefined }) => Promise<T>,
): Promise<T> {
  const { inNamespace } = await import('../../src/dialect/namespace.js');
  return withPools(flags, async (pools) => {
    showProgress('Reading the models');
    const { readModels } = await import('../read/read-models.js');
    return work({
      definitions: readModels(flags).map(({ definition }) => inNamespace(definition, pools.namespace)),
      executorFor: (kind) => pools.executor(kind),
      namespace: pools.namespace,
      progress: showProgress,
    });
  }).finally(clearProgress);
}
