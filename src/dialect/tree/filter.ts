import type { StoredValue } from '../../core/data-type.js';
import { quoteLiteral } from '../../core/literal.js';
import { quoteNode } from '../../core/path.js';
import type { BoundModel } from '../bound-model.js';
import { atomSql, type PushedFilter, pushFilter } from '../condition-sql.js';
import { type Atom, type Condition, conjuncts, junction, type Operand, testsOnly } from '../condition.js';
import { treeStorage } from './device-selection.js';

export function seriesName({ role, name }: Operand): string {
  return role === 'time' ? 'time' : quoteNode(name);
}

function beyondDouble(value: StoredValue): boolean {
  return typeof value === 'bigint' && !Number.isSafeInteger(Number(value));
}

function spell(atom: Atom): string | undefined {
  const column = seriesName(atom.operand);
  return atomSql(atom, { column, literal: quoteLiteral, regexp: (pattern) => `${column} REGEXP ${pattern}` });
}

/**
 * The server has two evaluators. The one in the scan of an aligned device knows every type; the general one
 * compares numbers as doubles and knows neither DATE nor BLOB. Only a lone atom is sure to reach the first.
 */
function fieldSql(atom: Atom, inScan: boolean, hasEverySeries: boolean): string | undefined {
  if (atom.op === 'null') return atom.negated || hasEverySeries ? spell(atom) : undefined;
  const { operand } = atom;
  if (operand.type === 'BLOB' && atom.op === 'in') return undefined;
  if (inScan) return spell(atom);
  if (operand.type === 'DATE' || operand.type === 'BLOB') return undefined;
  if (!('value' in atom) || !beyondDouble(atom.value)) return spell(atom);
  if (atom.op !== 'eq' && atom.op !== 'ne') return undefined;
  return spell({ op: 'in', operand, negated: atom.op === 'ne', values: [atom.value] });
}

/** The `WHERE` of a filter. What it says of keys alone is left out: a `DeviceSelection` sees to that. */
export function treeFilter(model: BoundModel, filter: Condition): PushedFilter {
  const { aligned, template } = treeStorage(model);
  const onRows = conjuncts(filter).filter((conjunct) => !testsOnly(conjunct, 'key'));
  return pushFilter(junction('and', onRows), (conjunct) => {
    // An OR of a time and a value loses the rows where the value is null.
    const timeIsApart = testsOnly(conjunct, 'time', 'key');
    return (atom) => {
      if (atom.operand.role === 'key') return undefined;
      if (atom.operand.role === 'time') return timeIsApart ? spell(atom) : undefined;
      return fieldSql(atom, aligned && template !== null && atom === conjunct, template !== null);
    };
  });
}
