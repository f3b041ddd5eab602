import type { StoredValue } from '../../../core/data/data-type.js';
import { quoteIdentifier, quoteLiteral, quoteString } from '../../../core/literal.js';
import type { TableStorage } from '../../../model/declare/definition.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import {
  atomSql,
  isBeyondDouble,
  needsRegexp,
  pointRangesSql,
  type PushedFilter,
  pushFilter,
} from '../../filter/condition-sql.js';
import {
  type Atom,
  atomsOf,
  type Condition,
  isJunction,
  membersOf,
  type Operand,
  testsOnly,
} from '../../filter/condition.js';
import { timeEdges } from '../../filter/time-edges.js';
import { timeColumn } from '../schema/time-column.js';

export function tableName(model: ConnectedModel): string {
  const { database, table } = model.definition.storage as TableStorage;
  return `${quoteIdentifier(database)}.${quoteIdentifier(table)}`;
}

/** A tag or attribute as an expression, which turns off the server's optimisations for device columns. */
export function hiddenColumn(operand: Operand): string {
  return `CAST(${quoteIdentifier(operand.name)} AS TEXT)`;
}

export function columnName(model: ConnectedModel, { role, name }: Operand): string {
  return role === 'time' ? timeColumn(model) : quoteIdentifier(name);
}

/** A column as it must be compared and sorted: a number key is stored as text. */
export function comparable(model: ConnectedModel, operand: Operand): string {
  const column = columnName(model, operand);
  return operand.role === 'key' && operand.type === 'INT64' ? `CAST(${column} AS INT64)` : column;
}

function atomToSql(model: ConnectedModel, atom: Atom): string | undefined {
  const { operand } = atom;
  // In a range, a `*` is only text (quirk:tag-wildcard).
  const keys = (operand.role === 'key' && membersOf(atom)?.map(String)) || [];
  if (keys.some((key) => key.includes('*')))
    return pointRangesSql(columnName(model, operand), keys.map(quoteString));
  // Equality on the tag itself can use the server's index of devices.
  const asText = operand.role === 'key' && isLookup(atom);
  const column = asText ? columnName(model, operand) : comparable(model, operand);
  const literal = (value: StoredValue): string => {
    if (asText) return quoteString(String(value));
    return operand.type === 'DATE' ? `CAST(${quoteLiteral(value)} AS DATE)` : quoteLiteral(value);
  };
  return atomSql(atom, { column, literal, regexp: (pattern) => `regexp_like(${column}, ${pattern})` });
}

function isLookup({ op }: Atom): boolean {
  return op === 'eq' || op === 'ne' || op === 'in' || op === 'null';
}

function callsFunction(atom: Atom): boolean {
  if (atom.op === 'regexp' || atom.op === 'like') return needsRegexp(atom);
  return atom.operand.type === 'INT64' && !isLookup(atom);
}

/** quirk:tag-combinations */
const MAX_COMBINATIONS = 50_000;

function alternativeCount(condition: Condition): number {
  return atomsOf(condition).reduce((sum, atom) => sum + (membersOf(atom)?.length ?? 1), 0) || 1;
}

export function tableFilter(model: ConnectedModel, filter: Condition): PushedFilter {
  const { definition, precision } = model;
  // quirk:tag-lookup
  const lookups = atomsOf(filter).filter((atom) => atom.operand.role === 'key' && isLookup(atom));
  const namesDevices = new Set(lookups.map(({ operand }) => operand.index)).size === definition.keys.length;
  const fails = (atom: Atom): boolean =>
    namesDevices &&
    (atom.operand.role === 'attribute' || (atom.operand.role === 'key' && callsFunction(atom)));
  let combinations = 1;
  const { clauses, remaining } = pushFilter(filter, precision, (conjunct) => {
    const alternatives = testsOnly(conjunct, 'key') ? alternativeCount(conjunct) : 1;
    if (combinations * alternatives > MAX_COMBINATIONS) return () => undefined;
    combinations *= alternatives;
    // Anything else may be evaluated outside the scan (quirk:table-double-comparison).
    const inScan = !isJunction(conjunct) || testsOnly(conjunct, 'time');
    const isExact = (atom: Atom): boolean => inScan || !isBeyondDouble(atom);
    return (atom) => (isExact(atom) && !fails(atom) ? atomToSql(model, atom) : undefined);
  });
  return { clauses: [...clauses, ...timeEdges(model, filter, timeColumn(model))], remaining };
}
