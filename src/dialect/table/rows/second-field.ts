import { DATA_TYPES } from '../../../core/data/data-type.js';
import type { ModelDefinition } from '../../../model/declare/definition.js';
import type { Operand } from '../../filter/condition.js';
import { fieldOperands, fieldsAmong } from '../../filter/operands.js';

/** A cheap field to read beside a lone one (quirk:lone-field-nulls). */
export function secondField(definition: ModelDefinition, read: readonly Operand[]): Operand[] {
  const isField = ({ role }: Operand): boolean => role === 'field';
  const [only, ...others] = fieldsAmong(read).filter(isField);
  if (!only || others.length > 0) return [];
  const cost = ({ type }: Operand): number => DATA_TYPES[type].width || 16;
  return fieldOperands(definition)
    .filter((field) => isField(field) && field.index !== only.index)
    .sort((a, b) => cost(a) - cost(b))
    .slice(0, 1);
}
