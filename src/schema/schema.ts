import { ArgumentError } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import { checkArgumentCount, checkOptions } from '../core/input/options.js';
import { PendingWork } from '../core/async/pending-work.js';
import type { ModelDefinition, StorageKind } from '../model/declare/definition.js';
import type { Executor } from '../session/executor.js';
import { makePlan, publicPlan, type SchemaContext } from './make-plan.js';
import type { SchemaPlan } from './plan.js';
import { pushSchema } from './push.js';

/** Options of `db.schema.push()`. */
export interface PushOptions {
  /** Lets a new or shorter TTL through, and the server then erases all older data. @default false */
  acceptDataLoss?: boolean;
}

/** Compares the client's models with the server's schema, and brings the schema up to them. */
export class Schema {
  readonly #context: SchemaContext;
  readonly #logger: Logger;
  readonly #work: PendingWork;

  /** @internal */
  constructor(
    definitions: readonly ModelDefinition[],
    executorFor: (kind: StorageKind) => Executor,
    logger: Logger,
    work = new PendingWork(),
  ) {
    this.#work = work;
    this.#context = { definitions, executorFor };
    this.#logger = logger;
  }

  /** What a push would do, and what it would refuse. It changes nothing. */
  diff(): Promise<SchemaPlan>;
  async diff(...given: unknown[]): Promise<SchemaPlan> {
    checkOptions(given[0] ?? {}, [], 'schema.diff');
    checkArgumentCount(given, 1, 'schema.diff');
    return publicPlan(await this.#work.track(makePlan(this.#context)));
  }

  /**
   * Creates and extends what the models need, and returns the changes that took. It is safe to run again,
   * from several processes at once, and after being killed.
   *
   * @throws SchemaConflictError before the first statement, for a conflict or a loss without consent.
   */
  async push(options: PushOptions = {}): Promise<SchemaPlan> {
    checkArgumentCount(arguments, 1, 'schema.push');
    const { acceptDataLoss = false } = checkOptions(options, ['acceptDataLoss'], 'schema.push');
    if (typeof acceptDataLoss !== 'boolean')
      throw new ArgumentError('schema.push: acceptDataLoss must be true or false.');
    const plan = await this.#work.track(pushSchema(this.#context, () => acceptDataLoss));
    for (const { kind, model, description } of plan.changes) this.#logger.debug({ kind, model }, description);
    for (const { kind, model, description, drift } of plan.notes) {
      this.#logger[drift || kind === 'remark' ? 'warn' : 'debug'](
        { kind, model },
        `${model}: ${description}.`,
      );
    }
    return plan;
  }
}
