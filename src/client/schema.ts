import { ArgumentError } from '../core/errors.js';
import type { Logger } from '../core/logger.js';
import { checkArgumentCount, checkOptions } from '../core/input/options.js';
import { PendingWork } from '../core/async/pending-work.js';
import type { MigrationContext } from '../migration/context.js';
import { pushWarning } from '../migration/history.js';
import { migrate, type MigrateResult } from '../migration/migrate.js';
import {
  directoryOption,
  type MigrateOptions,
  migrateSettings,
  type MigrationStatusOptions,
} from '../migration/options.js';
import { type MigrationStatus, migrationStatus } from '../migration/status.js';
import type { ModelDefinition, StorageKind } from '../model/declare/definition.js';
import type { Executor } from '../session/executor.js';
import { makePlan, publicPlan, type SchemaContext } from '../schema/make-plan.js';
import type { SchemaPlan } from '../schema/plan.js';
import { pushSchema } from '../schema/push.js';

/** Options of `db.schema.push()`. */
export interface PushOptions {
  /** Lets a new or shorter TTL through, and the server then erases all older data. @default false */
  acceptDataLoss?: boolean;
}

/** Compares the client's models with the server's schema, and brings the schema up to them. */
export class Schema {
  readonly #context: SchemaContext & MigrationContext;
  readonly #work: PendingWork;

  /** @internal */
  constructor(
    definitions: readonly ModelDefinition[],
    executorFor: (kind: StorageKind) => Executor,
    logger: Logger,
    work = new PendingWork(),
    namespace?: string,
  ) {
    this.#work = work;
    this.#context = { definitions, executorFor, logger, namespace };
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
    return this.#work.track(this.#push(acceptDataLoss));
  }

  /**
   * Applies the migration files that the server has not run, in order. Several processes may call it at once: one
   * applies them while the others wait. After a failure or a kill, the next call goes on from the same step.
   *
   * @throws MigrationError before the first step, for a damaged or changed file, or a server that has drifted.
   */
  async migrate(options: MigrateOptions = {}): Promise<MigrateResult> {
    checkArgumentCount(arguments, 1, 'schema.migrate');
    const settings = migrateSettings(options, 'schema.migrate');
    return this.#work.track(migrate(this.#context, settings, this.#context.definitions));
  }

  /** Which migrations are applied and which are pending, and how the server has drifted. It changes nothing. */
  async migrationStatus(options: MigrationStatusOptions = {}): Promise<MigrationStatus> {
    const where = 'schema.migrationStatus';
    checkArgumentCount(arguments, 1, where);
    const { directory } = checkOptions(options, ['directory'], where);
    return this.#work.track(migrationStatus(this.#context, directoryOption(directory, where)));
  }

  async #push(acceptDataLoss: boolean): Promise<SchemaPlan> {
    const { logger } = this.#context;
    const warning = await pushWarning(this.#context);
    if (warning) logger.warn({}, warning);
    const plan = await pushSchema(this.#context, () => acceptDataLoss);
    for (const { kind, model, description } of plan.changes) logger.debug({ kind, model }, description);
    for (const { kind, model, description, drift } of plan.notes) {
      logger[drift || kind === 'remark' ? 'warn' : 'debug']({ kind, model }, `${model}: ${description}.`);
    }
    return plan;
  }
}
