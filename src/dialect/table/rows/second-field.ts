import { DATA_TYPES } from '../../../core/data/data-type.js';
import { hasQuirk } from '../../../core/server/quirks.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import type { Operand } from '../../filter/condition.js';
import { fieldOperands, fieldsAmong } from '../../filter/operands.js';

/** A cheap field to read beside a lone one (quirk:lone-field-nulls). */
export function secondField({ definition, version }: ConnectedModel, read: readonly Operand[]): Operand[] {
  if (!hasQuirk(version, 'lone-field-nulls')) return [];
  const isField = ({ role }: Operand): boolean => role === 'field';
  const [only, ...others] = fieldsAmong(read).filter(isField);
  if (!only || others.length > 0) return [];
  const cost = ({ type }: Operand): number => DATA_TYPES[type].width || 16;
  return fieldOperands(definition)
    .filter((field) => isField(field) && field.index !== only.index)
    .sort((a, b) => cost(a) - cost(b))
    .slice(0, 1);
}
