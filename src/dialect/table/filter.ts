import type { StoredValue } from '../../core/data-type.js';
import { quoteIdentifier, quoteLiteral, quoteString } from '../../core/literal.js';
import type { TableStorage } from '../../model/definition.js';
import type { BoundModel } from '../bound-model.js';
import { atomSql, type PushedFilter, pushFilter } from '../condition-sql.js';
import type { Atom, Condition, Operand } from '../condition.js';

export function tableName(model: BoundModel): string {
  const { database, table } = model.definition.storage as TableStorage;
  return `${quoteIdentifier(database)}.${quoteIdentifier(table)}`;
}

export function columnName({ role, name }: Operand): string {
  return role === 'time' ? 'time' : quoteIdentifier(name);
}

/** A column as it must be compared and sorted: a number key is stored as text. */
export function comparable(operand: Operand): string {
  const column = columnName(operand);
  return operand.role === 'key' && operand.type === 'INT64' ? `CAST(${column} AS INT64)` : column;
}

function spell(atom: Atom): string | undefined {
  const { operand, op } = atom;
  if (op === 'in' && (operand.type === 'BLOB' || operand.type === 'DATE')) return undefined;
  // Equality on the tag itself can use the server's index of devices.
  const asText = operand.role === 'key' && ['eq', 'ne', 'in', 'null'].includes(op);
  const column = asText ? columnName(operand) : comparable(operand);
  const literal = (value: StoredValue): string => {
    if (asText) return quoteString(String(value));
    return operand.type === 'DATE' ? `CAST(${quoteLiteral(value)} AS DATE)` : quoteLiteral(value);
  };
  return atomSql(atom, { column, literal, regexp: (pattern) => `regexp_like(${column}, ${pattern})` });
}

export function tableFilter(filter: Condition): PushedFilter {
  return pushFilter(filter, () => spell);
}
