import { MigrationError } from '../../core/errors.js';
import { didYouMean } from '../../core/input/similar-name.js';
import { storageRules } from '../../model/declare/define-storage.js';
import type { FieldDefinition, ModelDefinition } from '../../model/declare/definition.js';
import { fitsExactly } from '../../schema/diff-fields.js';

/** A removed field beside a new one that could hold its values. Both are stored names. */
export interface PossibleRename {
  readonly model: string;
  readonly from: string;
  readonly to: string;
}

export type RenameQuestion = (rename: PossibleRename) => boolean | Promise<boolean>;

export interface FieldChanges {
  /** For each field that keeps a history, its earlier version. */
  readonly earlier: ReadonlyMap<FieldDefinition, FieldDefinition>;
  /** The earlier fields whose values are lost. */
  readonly dropped: readonly FieldDefinition[];
}

function holds(field: FieldDefinition, old: FieldDefinition): boolean {
  return field.role === old.role && fitsExactly(old.type, field.type);
}

export async function matchFields(
  before: ModelDefinition,
  after: ModelDefinition,
  isRename: RenameQuestion,
): Promise<FieldChanges> {
  const { storedName } = storageRules(after.storage);
  const named = (name: string | null): FieldDefinition | undefined =>
    before.fields.find((old) => old.name === name) ??
    before.fields.find((old) => storedName(old.name) === name);
  const earlier = new Map<FieldDefinition, FieldDefinition>();

  for (const field of after.fields) {
    const { name, property, renamedFrom } = field;
    const refuse = (problem: string): never => {
      throw new MigrationError(
        'MIGRATION_PLAN',
        `${after.name}.${property} is renamed from '${renamedFrom}', ${problem}.`,
      );
    };
    const [same, renamed] = [named(name), named(renamedFrom)];
    if (after.fields.some((other) => other.name === renamedFrom))
      refuse('which the model still has. Remove one of the two, and reuse a name only in a later migration');
    if (same && renamed)
      refuse(`but '${name}' has a history of its own. Drop that field in an earlier migration`);
    if (renamedFrom !== null && !same && !renamed) {
      const names = before.fields.map((old) => old.name);
      refuse(`which the last migration does not have${didYouMean(renamedFrom, names)}`);
    }
    if (renamed && !holds(field, renamed))
      refuse(
        `whose ${renamed.type} values ${field.type} cannot hold exactly. Choose a wider type, or remove renamedFrom`,
      );
    const old = renamed ?? same;
    if (old && holds(field, old)) earlier.set(field, old);
  }

  const unclaimed = (): FieldDefinition[] =>
    before.fields.filter((old) => ![...earlier.values()].includes(old));
  const removed = (old: FieldDefinition): boolean => !after.fields.some(({ name }) => named(name) === old);
  for (const field of after.fields.filter((each) => !earlier.has(each) && !named(each.name))) {
    for (const old of unclaimed().filter((each) => removed(each) && holds(field, each))) {
      if (!(await isRename({ model: after.name, from: old.name, to: field.name }))) continue;
      earlier.set(field, old);
      break;
    }
  }
  return { earlier, dropped: unclaimed() };
}
