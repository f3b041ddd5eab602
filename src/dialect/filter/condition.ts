import type { DataTypeName, StoredValue } from '../../core/data/data-type.js';
import type { KeyValues } from '../../model/declare/definition.js';
import type { TextPattern } from '../patterns/text-pattern.js';

/** Something that each row has a value for. A number key counts as an INT64. */
export interface Operand {
  readonly role: 'key' | 'time' | 'field' | 'attribute' | 'aggregate';
  /** The position among the definition's `keys` or `fields`, or among a query's aggregates. */
  readonly index: number;
  /** The stored name. */
  readonly name: string;
  readonly type: DataTypeName;
}

export type Comparison = 'eq' | 'ne' | 'gt' | 'gte' | 'lt' | 'lte';

/** A test of one operand. Only `null` can hold for a null, and no comparison or list holds for NaN. */
export type Atom = { readonly operand: Operand } & (
  | { readonly op: Comparison; readonly value: StoredValue }
  | { readonly op: 'in'; readonly negated: boolean; readonly values: readonly StoredValue[] }
  | { readonly op: 'null'; readonly negated: boolean }
  | { readonly op: 'like'; readonly negated: boolean; readonly pattern: string }
  | { readonly op: 'regexp'; readonly negated: boolean; readonly pattern: TextPattern }
);

export interface Junction {
  readonly op: 'and' | 'or';
  readonly parts: readonly Condition[];
}

/** A filter whose negations are all in its atoms, which lets SQL's "unknown" be treated as false. */
export type Condition = boolean | Atom | Junction;

/** A three-valued predicate: the rows for which a filter is true, and those for which it is false. */
export interface ThreeValuedPredicate {
  readonly holds: Condition;
  readonly fails: Condition;
}

export function isJunction(condition: Condition): condition is Junction {
  return typeof condition === 'object' && 'parts' in condition;
}

/** Joins conditions, leaving no constant and no junction of the same kind inside. */
export function junction(op: Junction['op'], conditions: readonly Condition[]): Condition {
  const neutral = op === 'and';
  if (conditions.includes(!neutral)) return !neutral;
  const parts = conditions
    .filter((part) => part !== neutral)
    .flatMap((part) => (isJunction(part) && part.op === op ? part.parts : [part]));
  return parts.length > 1 ? { op, parts } : (parts[0] ?? neutral);
}

export function conjuncts(condition: Condition): readonly Condition[] {
  return isJunction(condition) && condition.op === 'and' ? condition.parts : [condition];
}

export function atomsOf(condition: Condition): Atom[] {
  if (typeof condition === 'boolean') return [];
  return isJunction(condition) ? condition.parts.flatMap(atomsOf) : [condition];
}

/** The values that an atom compares its operand with. */
export function valuesOf(atom: Atom): readonly StoredValue[] {
  return 'values' in atom ? atom.values : 'value' in atom ? [atom.value] : [];
}

/** The only values that pass an atom, if it is an equality or a list. */
export function membersOf(atom: Atom): readonly StoredValue[] | undefined {
  return atom.op === 'eq' || (atom.op === 'in' && !atom.negated) ? valuesOf(atom) : undefined;
}

export function operandsOf(condition: Condition): Operand[] {
  return atomsOf(condition).map(({ operand }) => operand);
}

export function verdictOperands({ holds, fails }: ThreeValuedPredicate): Operand[] {
  return [...operandsOf(holds), ...operandsOf(fails)];
}

/** Narrows a filter to the rows for which the predicate is true or false. Runs ignore the other rows. */
export function withVerdict(filter: Condition, { holds, fails }: ThreeValuedPredicate): Condition {
  return junction('and', [filter, junction('or', [holds, fails])]);
}

/** Whether the condition tests nothing but operands of these roles. */
export function testsOnly(condition: Condition, ...roles: Operand['role'][]): boolean {
  return operandsOf(condition).every(({ role }) => roles.includes(role));
}

/** Fields that have a value in every row that passes. */
export function presentFields(condition: Condition): Operand[] {
  if (typeof condition === 'boolean') return [];
  if (!isJunction(condition)) {
    const { operand } = condition;
    return operand.role === 'field' && (condition.op !== 'null' || condition.negated) ? [operand] : [];
  }
  const lists = condition.parts.map(presentFields);
  if (condition.op === 'and') return lists.flat();
  return lists.reduce((some, others) => some.filter((a) => others.some((b) => a.index === b.index)));
}

/** The condition that some keys have these values. */
export function keysCondition(operands: readonly Operand[], keys: KeyValues): Condition {
  return junction(
    'and',
    operands.map((operand, at): Atom => {
      const value = keyCell(keys, at);
      return value === null ? { op: 'null', operand, negated: false } : { op: 'eq', operand, value };
    }),
  );
}

/** A condition made of the kept atoms alone that holds wherever the given one does. */
export function relax(condition: Condition, keep: (atom: Atom) => boolean): Condition {
  if (typeof condition === 'boolean') return condition;
  if (!isJunction(condition)) return keep(condition) ? condition : true;
  return junction(
    condition.op,
    condition.parts.map((part) => relax(part, keep)),
  );
}

/** The same condition, with another name for each operand. */
export function renamed(condition: Condition, nameOf: (operand: Operand) => string): Condition {
  if (typeof condition === 'boolean') return condition;
  if (isJunction(condition))
    return { ...condition, parts: condition.parts.map((part) => renamed(part, nameOf)) };
  return { ...condition, operand: { ...condition.operand, name: nameOf(condition.operand) } };
}

/** A key's value as conditions hold it. In a table, rows from other writers can lack a tag. */
export function keyCell(keys: KeyValues, index: number): StoredValue | null {
  const key = keys[index] ?? null;
  return typeof key === 'number' ? BigInt(key) : key;
}
