import type { ModelDefinition } from '../../../model/declare/definition.js';
import { joinSql } from '../../filter/condition-sql.js';
import { type Condition, type Operand, presentFields } from '../../filter/condition.js';
import { fieldOperands } from '../../filter/operands.js';
import { seriesName } from './filter.js';

/**
 * The tree shows a row only where a selected series has a value. These are fields of which every row that passes
 * the filter has at least one: a single one where the filter implies it, else all.
 */
export function presenceColumns(definition: ModelDefinition, filter: Condition): Operand[] {
  const [present] = presentFields(filter);
  return present ? [present] : fieldOperands(definition);
}

export function anyPresentSql(presence: readonly Operand[]): string {
  return joinSql(
    'or',
    presence.map((field) => `${seriesName(field)} IS NOT NULL`),
  );
}

/** An expression that has a value in every row in which a presence column has one. */
export function everyRowSql(presence: readonly Operand[]): string {
  return presence.length === 1 ? seriesName(presence[0]!) : anyPresentSql(presence);
}
