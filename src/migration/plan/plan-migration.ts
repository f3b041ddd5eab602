import { MigrationError } from '../../core/errors.js';
import { migrationDialectOf, placeOf } from '../../dialect/migration/migration-dialects.js';
import type { ModelDefinition } from '../../model/declare/definition.js';
import { digest } from '../file/json-text.js';
import type { Step } from '../file/steps.js';
import { matchFields, type RenameQuestion } from './match-fields.js';
import { matchKeys } from './match-keys.js';
import { collide, matchModels } from './match-models.js';
import {
  dropModelStep,
  type ModelChange,
  moveBack,
  moveOut,
  needsMove,
  pushSteps,
  stepsInPlace,
} from './model-steps.js';

export interface MigrationPlan {
  readonly steps: readonly Step[];
  readonly staging: readonly ModelDefinition[];
}

async function compare(
  before: ModelDefinition,
  after: ModelDefinition,
  isRename: RenameQuestion,
): Promise<ModelChange> {
  const problem = migrationDialectOf(after).moveProblem(before, after);
  if (problem) {
    throw new MigrationError(
      'MIGRATION_PLAN',
      `${after.name} cannot move from ${placeOf(before)} to ${placeOf(after)}: ${problem}. ` +
        'Add a second model in a database of its own, and copy the rows there with insert(query).',
    );
  }
  return {
    before,
    after,
    keys: matchKeys(before, after),
    fields: await matchFields(before, after, isRename),
  };
}

function stagingFor(model: ModelDefinition, taken: readonly ModelDefinition[]): ModelDefinition {
  return migrationDialectOf(model)
    .stagingPlaces(model, `migrating_${digest(placeOf(model)).slice(0, 8)}`)
    .map((storage) => ({ ...model, storage }))
    .find((staging) => !taken.some((other) => collide(staging, other)))!;
}

/** The steps from one set of models to another. It needs no server. */
export async function planMigration(
  before: readonly ModelDefinition[],
  after: readonly ModelDefinition[],
  isRename: RenameQuestion,
): Promise<MigrationPlan> {
  const earlier = matchModels(before, after);
  const changes: ModelChange[] = [];
  for (const model of after.filter((each) => earlier.has(each)))
    changes.push(await compare(earlier.get(model)!, model, isRename));
  const moves = changes.filter(needsMove);

  // Rows whose new place is taken until they, or another model's, have left it wait in a staging place.
  const staging = new Map<ModelChange, ModelDefinition>();
  for (const move of moves) {
    const isTaken = moves.some((other) => collide(other.before, move.after));
    if (isTaken) staging.set(move, stagingFor(move.after, [...before, ...after]));
  }

  const dropped = before.filter((model) => ![...earlier.values()].includes(model));
  const inTheWay = dropped.filter((old) => after.some((model) => collide(old, model)));
  const steps = [
    ...inTheWay.map(dropModelStep),
    ...moves.map((move) => moveOut(move, staging.get(move) ?? move.after)),
    ...[...staging].map(([move, place]) => moveBack(place, move.after)),
    ...changes.filter((change) => !moves.includes(change)).flatMap(stepsInPlace),
    ...after.filter((model) => !earlier.has(model)).flatMap((model) => pushSteps(model)),
    ...dropped.filter((old) => !inTheWay.includes(old)).map(dropModelStep),
  ];
  return { steps, staging: [...staging.values()] };
}
