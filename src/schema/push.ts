import { setTimeout as sleep } from 'node:timers/promises';
import { mapConcurrently } from '../core/batches.js';
import { ConnectionError, SchemaConflictError, ServerError } from '../core/errors.js';
import { hasStatus, StatusCode } from '../core/server/status-codes.js';
import { backOffMillis } from '../session/status/retry.js';
import { explainingDenial } from './denial.js';
import type { PlannedChange } from './diff-model.js';
import { changeIdentity, makePlan, publicPlan, type SchemaContext } from './make-plan.js';
import type { SchemaChange, SchemaPlan } from './plan.js';

/** Asked before data is lost. */
export type Consent = (losses: readonly SchemaChange[]) => boolean | Promise<boolean>;

/** How often one plan may fail in a row. The waits between add up to about five seconds. */
const MAX_FAILURES = 7;
/** How many statements of one change may fail before the plan is taken to be out of date. */
const MAX_REFUSALS = 100;

function listed(changes: readonly SchemaChange[]): string {
  return changes.map(({ model, description }) => `\n  ${model}: ${description}`).join('');
}

/** Whether a failure may come from another push at work, or from a link that broke. */
export function isRetryable(error: unknown): boolean {
  if (error instanceof ConnectionError) return error.code === 'CONNECTION_LOST';
  const final = [StatusCode.NoPermission, StatusCode.SyntaxError, StatusCode.SemanticError];
  return error instanceof ServerError && !hasStatus(error, ...final);
}

async function apply(context: SchemaContext, { change, definition, copy }: PlannedChange): Promise<void> {
  const executor = context.executorFor(definition.storage.kind);
  const { description, statements } = change;
  let done = 0;
  context.progress?.(description);
  if (copy) return copy.run(executor, (rows) => context.progress?.(`${description}: ${(done += rows)} rows`));

  const refusals: unknown[] = [];
  await mapConcurrently(statements, async (sql) => {
    // One that another push has just run is no reason to leave out the rest.
    await executor.executeNonQueryStatement(sql).catch((error: unknown) => {
      if (!isRetryable(error) || refusals.push(error) > MAX_REFUSALS) throw error;
    });
    if (statements.length > 1) context.progress?.(`${description}: ${++done} of ${statements.length}`);
  });
  if (refusals.length > 0) throw refusals[0];
}

/**
 * Brings the server's schema up to the models. IoTDB has no lock or transaction for this. So every step is
 * one that the next plan will find done, and when one is refused, the plan is made and checked anew.
 */
export async function pushSchema(context: SchemaContext, consent: Consent): Promise<SchemaPlan> {
  const accepted = new Set<string>();
  const begun = new Map<string, SchemaChange>();
  let [failures, fewestLeft] = [0, Infinity];
  for (;;) {
    const plan = await makePlan(context);
    const { changes, notes } = publicPlan(plan);
    const untouched = begun.size === 0 ? 'Nothing was changed.' : 'The push stopped part-way.';

    const conflicts = changes.filter(({ kind }) => kind === 'conflict');
    if (conflicts.length > 0) {
      throw new SchemaConflictError(`The models conflict with the server. ${untouched}${listed(conflicts)}`);
    }
    const losses = changes.filter(
      ({ destructive, description }) => destructive && !accepted.has(description),
    );
    if (losses.length > 0 && !(await consent(losses))) {
      throw new SchemaConflictError(
        `This push would lose data. ${untouched} To go ahead, pass { acceptDataLoss: true }, ` +
          `or --accept-data-loss to the command.${listed(losses)}`,
      );
    }
    for (const { description } of losses) accepted.add(description);

    try {
      for (const planned of plan.planned) {
        const { change } = planned;
        if (!begun.has(changeIdentity(change))) begun.set(changeIdentity(change), change);
        await apply(context, planned).catch(explainingDenial(`${change.model}: ${change.description}`));
      }
      return { changes: [...begun.values()], notes };
    } catch (error) {
      const left = changes.reduce((sum, { statements }) => sum + 1 + statements.length, 0);
      failures = left < fewestLeft ? 1 : failures + 1;
      fewestLeft = Math.min(left, fewestLeft);
      if (!isRetryable(error) || failures === MAX_FAILURES) throw error;
      await sleep(backOffMillis(failures, Infinity));
    }
  }
}
