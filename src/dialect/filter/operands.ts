import type { ModelDefinition } from '../../model/declare/definition.js';
import type { Operand } from './condition.js';

export const TIME: Operand = { role: 'time', index: 0, name: 'time', type: 'TIMESTAMP' };

export function keyOperands({ keys }: ModelDefinition): Operand[] {
  return keys.map(({ name, type }, index) => ({
    role: 'key',
    index,
    name,
    type: type === 'number' ? 'INT64' : 'STRING',
  }));
}

/** Fields and attributes. */
export function fieldOperands({ fields }: ModelDefinition): Operand[] {
  return fields.map(({ role, name, type }, index) => ({ role, index, name, type }));
}

/** The fields and attributes among some operands, once each. */
export function fieldsAmong(operands: readonly Operand[]): Operand[] {
  const fields = operands.filter(({ role }) => role === 'field' || role === 'attribute');
  return [...new Map(fields.map((field) => [field.index, field])).values()];
}

export function isFloat({ type }: Operand): boolean {
  return type === 'FLOAT' || type === 'DOUBLE';
}
