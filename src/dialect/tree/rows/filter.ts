import { quoteLiteral } from '../../../core/literal.js';
import { quoteNode } from '../../../core/path.js';
import { hasQuirk } from '../../../core/server/quirks.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import {
  atomSql,
  isBeyondDouble,
  joinSql,
  type PushedFilter,
  pushFilter,
} from '../../filter/condition-sql.js';
import {
  type Atom,
  type Condition,
  conjuncts,
  isJunction,
  junction,
  type Operand,
  testsOnly,
} from '../../filter/condition.js';
import { isFloat } from '../../filter/operands.js';
import { timeEdges } from '../../filter/time-edges.js';
import { everyDeviceHas, treeStorage } from './device-selection.js';

export function seriesName({ role, name }: Operand): string {
  return role === 'time' ? 'time' : quoteNode(name);
}

function atomToSql({ version }: ConnectedModel, atom: Atom): string | undefined {
  const column = seriesName(atom.operand);
  return atomSql(atom, {
    column,
    literal: quoteLiteral,
    regexp: (pattern) => `${column} REGEXP ${pattern}`,
    // quirk:tree-like
    avoidsLike: hasQuirk(version, 'tree-like'),
  });
}

/**
 * The server evaluates a filter in the scan of an aligned device, or else in a general evaluator that has
 * quirk:tree-double-comparison and quirk:tree-date-filter. Both have quirk:tree-blob-filter.
 */
function fieldSql(
  model: ConnectedModel,
  atom: Atom,
  inScan: boolean,
  isInEveryDevice: boolean,
): string | undefined {
  if (atom.op === 'null') return atom.negated || isInEveryDevice ? atomToSql(model, atom) : undefined;
  const { operand } = atom;
  if (operand.type === 'BLOB' || (operand.type === 'DATE' && !inScan)) return undefined;
  if (inScan || !isBeyondDouble(atom)) return atomToSql(model, atom);
  if (atom.op !== 'eq' && atom.op !== 'ne') return undefined;
  return atomToSql(model, { op: 'in', operand, negated: atom.op === 'ne', values: [atom.value] });
}

/** One conjunct that is anything but a plain comparison can send the whole filter to the general evaluator. */
function suitsScan(conjunct: Condition): boolean {
  if (typeof conjunct === 'boolean' || testsOnly(conjunct, 'time', 'key')) return true;
  return !isJunction(conjunct) && conjunct.op !== 'null' && !isFloat(conjunct.operand);
}

/** The `WHERE` of a filter, without the conditions on keys alone, which `DeviceSelection` applies, and those `leftOut`. */
export function treeFilter(
  model: ConnectedModel,
  filter: Condition,
  leftOut: readonly Condition[] = [],
): PushedFilter {
  const { aligned, template } = treeStorage(model);
  const onRows = conjuncts(filter).filter((conjunct) => !testsOnly(conjunct, 'key'));
  const inScan = aligned && template !== null && onRows.every(suitsScan);
  const push = (parts: readonly Condition[]): PushedFilter =>
    pushFilter(junction('and', parts), model.precision, (conjunct) => {
      // quirk:tree-time-or-value
      const timeIsApart = testsOnly(conjunct, 'time', 'key');
      return (atom) => {
        if (atom.operand.role === 'key') return undefined;
        if (atom.operand.role === 'time') return timeIsApart ? atomToSql(model, atom) : undefined;
        return fieldSql(model, atom, inScan, everyDeviceHas(model, atom.operand));
      };
    });
  const onTime = push(onRows.filter((conjunct) => testsOnly(conjunct, 'time', 'key')));
  const onFields = push(
    onRows.filter((conjunct) => !testsOnly(conjunct, 'time', 'key') && !leftOut.includes(conjunct)),
  );

  // quirk:tree-unaligned-and. Without a template, any device may be unaligned.
  const asOne = (!aligned || template === null) && onFields.clauses.length > 1;
  return {
    clauses: [
      ...onTime.clauses,
      ...timeEdges(model, filter, 'time'),
      ...(asOne ? [`${joinSql('and', onFields.clauses)} = true`] : onFields.clauses),
    ],
    remaining: junction('and', [onTime.remaining, onFields.remaining]),
  };
}

/**
 * A condition as a value, which is false or null where it does not hold; `undefined` if it cannot be one. Every device must have the series
 * that it names.
 */
export function predicateSql(model: ConnectedModel, condition: Condition): string | undefined {
  const { clauses, remaining } = pushFilter(
    condition,
    model.precision,
    () => (atom) =>
      atom.operand.role === 'key' || (atom.operand.role === 'time' && isBeyondDouble(atom))
        ? undefined
        : fieldSql(model, atom, false, true),
  );
  // Without a series in it, an expression belongs to no device.
  const namesSeries = clauses.length > 0 && !testsOnly(condition, 'time');
  return remaining === true && namesSeries ? joinSql('and', clauses) : undefined;
}
