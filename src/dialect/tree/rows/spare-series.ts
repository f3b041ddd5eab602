import { hasQuirk } from '../../../core/server/quirks.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { atomsOf, type Condition, type Operand } from '../../filter/condition.js';
import { fieldOperands, fieldsAmong } from '../../filter/operands.js';

/** Fields to read besides `read`, so that a statement with this filter never reads one alone (quirk:lone-series-range). */
export function spareSeries(
  { definition, version }: ConnectedModel,
  filter: Condition,
  read: readonly Operand[] = [],
): Operand[] {
  if (!hasQuirk(version, 'lone-series-range') || fieldsAmong(read).length > 1) return [];
  if (!atomsOf(filter).some(({ operand }) => operand.role === 'time')) return [];
  const two = fieldOperands(definition)
    .filter(({ name }) => name !== 'Device')
    .slice(0, 2);
  return two.length === 2 ? two : [];
}
