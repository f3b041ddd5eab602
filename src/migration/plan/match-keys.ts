import { MigrationError } from '../../core/errors.js';
import { storageRules } from '../../model/declare/define-storage.js';
import type { KeyDefinition, ModelDefinition } from '../../model/declare/definition.js';
import type { KeySource } from '../file/steps.js';
import { pairUp } from './match-models.js';

export interface KeyChanges {
  /** One for each key. A table's new tag without a default is null in old rows. */
  readonly sources: readonly KeySource[];
  /** In words, those that need the rows to move. */
  readonly changes: readonly string[];
}

function shown({ keys }: ModelDefinition): string {
  return `(${keys.map(({ property }) => property).join(', ')})`;
}

/** The tree stores keys by position, so its server cannot show that they changed places. */
export function reordersKeys(before: ModelDefinition, after: ModelDefinition): boolean {
  const positions = before.keys.map(({ property }) => property);
  return (
    !storageRules(after.storage).namesKeys &&
    before.keys.length === after.keys.length &&
    after.keys.some(({ property }, at) => positions.includes(property) && positions[at] !== property)
  );
}

export function matchKeys(before: ModelDefinition, after: ModelDefinition): KeyChanges {
  const refuse = (problem: string): never => {
    throw new MigrationError('MIGRATION_PLAN', `${after.name}: ${problem}.`);
  };
  const { namesKeys } = storageRules(after.storage);
  const byName = namesKeys && storageRules(before.storage).namesKeys;
  const position = (key: KeyDefinition): number =>
    Math.max(before.keys.indexOf(key), after.keys.indexOf(key));
  const earlier = pairUp(before.keys, after.keys, [
    ...(byName ? [({ name }: KeyDefinition) => name] : []),
    ({ property }) => property,
    // A key that is left over at the same position was renamed.
    ...(before.keys.length === after.keys.length ? [position] : []),
  ]);
  const lost = before.keys.find((key) => ![...earlier.values()].includes(key));
  if (lost) {
    refuse(
      `its keys were ${shown(before)} and are now ${shown(after)}. Without ${lost.property}, the rows of different devices would merge. ` +
        'Rename and add keys in separate migrations. To remove one, add a second model and copy the rows there with insert(query)',
    );
  }

  const changes = reordersKeys(before, after)
    ? [`reorder the keys from ${shown(before)} to ${shown(after)}`]
    : [];
  const sources = after.keys.map((key) => {
    const old = earlier.get(key);
    if (old) {
      if (byName && old.name !== key.name) changes.push(`rename the tag ${old.name} to ${key.name}`);
      return { from: old.property };
    }
    if (key.default === undefined) {
      if (namesKeys) return { value: null };
      refuse(`the key ${key.property} is new, and old rows need a value for it. Write @Key({ default: … })`);
    }
    changes.push(`add the key ${key.property}, which is ${JSON.stringify(key.default)} in old rows`);
    return { value: String(key.default) };
  });
  return { sources, changes };
}
