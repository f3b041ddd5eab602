import type { ModelDefinition } from '../model/definition.js';
import { joinSql } from './condition-sql.js';
import { type Condition, isJunction, type Operand } from './condition.js';
import { fieldOperands } from './operands.js';

// A row exists where one of the model's fields has a value. The server disagrees both ways: the tree hides a row
// unless a selected series has a value, and a table keeps rows that have none, as it can after a DELETE.

function presentFields(condition: Condition): Operand[] {
  if (typeof condition === 'boolean') return [];
  if (!isJunction(condition)) {
    const { operand } = condition;
    return operand.role === 'field' && (condition.op !== 'null' || condition.negated) ? [operand] : [];
  }
  const lists = condition.parts.map(presentFields);
  if (condition.op === 'and') return lists.flat();
  return lists.reduce((some, others) => some.filter((a) => others.some((b) => a.index === b.index)));
}

/** Fields of which every row that passes the filter has at least one: a single one where the filter shows it. */
export function rowWitnesses(definition: ModelDefinition, filter: Condition): Operand[] {
  const [present] = presentFields(filter);
  return present ? [present] : fieldOperands(definition).filter(({ role }) => role === 'field');
}

export function witnessSql(witnesses: readonly Operand[], column: (field: Operand) => string): string {
  return joinSql(
    'or',
    witnesses.map((field) => `${column(field)} IS NOT NULL`),
  );
}
