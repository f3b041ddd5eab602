import { PendingWork } from '../../core/async/pending-work.js';
import type { BoundModel } from '../../dialect/bound-model.js';
import type { Batch } from '../../dialect/contract/read-dialect.js';
import { dialectOf } from '../../dialect/dialect.js';
import { type Condition, junction, type Operand } from '../../dialect/filter/condition.js';
import { fieldOperands, keyOperands, TIME } from '../../dialect/filter/operands.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { rowLayout } from '../../model/record/row-layout.js';
import { withCodec } from '../../model/resolve-model.js';
import { modelRules } from '../../model/rules/rules.js';
import { createQuery, type QueryContext } from '../../query/query.js';
import { scanRows } from '../../query/rows/scan-rows.js';
import type { MigrationContext } from '../context.js';

/** A model that has no class, read as the server stores it. Queries do the work, so it is right where they are. */
export class StoredRows {
  private constructor(
    readonly model: BoundModel,
    /** Whether rows count only where the model's one field has a value. */
    private readonly valuesOnly: boolean,
  ) {}

  static async open(
    context: MigrationContext,
    stored: ModelDefinition,
    valuesOnly: boolean,
  ): Promise<StoredRows> {
    const definition: ModelDefinition = {
      ...stored,
      // As text, a number key keeps its exact spelling. Stored names need not be legal properties.
      keys: stored.keys.map((key, at) => ({ ...key, property: `key${at}`, type: 'string' })),
      fields: stored.fields.map((field, at) => ({ ...field, property: `field${at}` })),
    };
    const target = class {};
    const rules = modelRules(target, definition, { name: definition.name, location: null, properties: [] });
    const resolved = {
      target,
      definition,
      rules,
      layout: rowLayout(definition),
      transforms: new Map(),
      generatedCodec: undefined,
    };
    const executor = context.executorFor(definition.storage.kind);
    const model = {
      ...withCodec(resolved, (await executor.serverInfo()).precision),
      ...{
        dialect: dialectOf(definition),
        executor,
        zone: undefined,
        logger: context.logger,
        work: new PendingWork(),
      },
    };
    return new StoredRows(model, valuesOnly);
  }

  /** Each device's rows in time order, with the fields at these positions. */
  scan(fields: readonly number[], filter: Condition = true): AsyncIterable<Batch> {
    const { definition } = this.model;
    const all = fieldOperands(definition);
    const operands: Operand[] = [TIME, ...keyOperands(definition), ...fields.map((at) => all[at]!)];
    const present: Condition = !this.valuesOnly || { op: 'null', operand: all[0]!, negated: true };
    const request = {
      filter: junction('and', [filter, present]),
      operands,
      order: [],
      offset: 0,
      limit: Infinity,
    };
    return scanRows(this.model, request).batches({});
  }

  /** The server's own count of the rows from a time on. */
  count(from: Date | null = null): Promise<number> {
    // Only `into` uses the context.
    const query = createQuery(this.model as BoundModel<{ field0: number | null }>, {} as QueryContext);
    return (this.valuesOnly ? query.where({ field0: { ne: null } }) : query).range(from, null).count();
  }
}
