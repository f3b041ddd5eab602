import type { StoredValue } from '../core/data-type.js';
import { quoteString } from '../core/literal.js';
import type { Precision } from '../core/precision.js';
import {
  type Atom,
  atomsOf,
  type Condition,
  conjuncts,
  isJunction,
  junction,
  membersOf,
  relax,
  valuesOf,
} from './condition.js';
import { isOpenEnd, testsFarTime } from './far-time.js';
import { isFloat } from './operands.js';
import { javaSource, likeSource } from './text-pattern.js';

/** A filter divided between the server and the client. */
export interface PushedFilter {
  /** SQL conditions that must all hold. */
  readonly clauses: readonly string[];
  readonly remaining: Condition;
}

/** How one dialect spells the parts of an atom. */
export interface Spelling {
  readonly column: string;
  literal(value: StoredValue): string;
  regexp(pattern: string): string;
}

const SIGNS = { eq: '=', ne: '!=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

/** Some lists become one comparison a member; beyond this many, the client's lookup is cheaper. */
const MAX_SPELT_OUT = 64;

/** As a balanced tree, since the server recurses once for each level. */
export function joinSql(op: 'and' | 'or', parts: readonly string[]): string {
  if (parts.length === 1) return parts[0]!;
  const half = Math.ceil(parts.length / 2);
  const branches =
    parts.length <= 8 ? parts : [joinSql(op, parts.slice(0, half)), joinSql(op, parts.slice(half))];
  return `(${branches.join(` ${op.toUpperCase()} `)})`;
}

export function whereSql(clauses: readonly string[]): string {
  if (clauses.length === 0) return '';
  return ` WHERE ${clauses.length > 8 ? joinSql('and', clauses) : clauses.join(' AND ')}`;
}

export function timeClauses(from: bigint | undefined, to: bigint | undefined): string[] {
  return [...(from === undefined ? [] : [`time >= ${from}`]), ...(to === undefined ? [] : [`time < ${to}`])];
}

/**
 * The `+ 0` keeps the comparison away from the server's page statistics, which a NaN corrupts. It also makes
 * -0 equal 0, and NaN pass nothing. With an exponent, no literal is taken for an integer.
 */
function floatSql(atom: Atom, column: string): string | undefined {
  const values = valuesOf(atom) as number[];
  if (values.length > MAX_SPELT_OUT || !values.every(Number.isFinite)) return undefined;
  const negated = atom.op === 'in' && atom.negated;
  const sign = SIGNS[atom.op === 'in' ? (negated ? 'ne' : 'eq') : (atom.op as keyof typeof SIGNS)];
  const comparisons = values.map((value) => `${column} + 0 ${sign} ${value.toExponential()}`);
  return joinSql(negated ? 'and' : 'or', comparisons);
}

/** Whether a test goes wrong where the server compares numbers as doubles. Its `IN` is always exact. */
export function isBeyondDouble(atom: Atom): boolean {
  if (atom.op === 'in' && atom.operand.role !== 'time') return false;
  return valuesOf(atom).some((value) => typeof value === 'bigint' && !Number.isSafeInteger(Number(value)));
}

/** Equalities as ranges of one value each, for where the server mistreats `=` and `IN`. */
export function pointRangesSql(column: string, literals: readonly string[]): string {
  return joinSql(
    'or',
    literals.map((literal) => `(${column} >= ${literal} AND ${column} <= ${literal})`),
  );
}

/** Tables match a whole text, the tree any part of it; and the tree can ignore the NOT of a pattern. */
function wholeTextPattern(source: string, negated: boolean): string {
  return quoteString(`\\A(?${negated ? '!' : '='}(?s:.*?)(?:${source}))(?s:.*)`);
}

/** An atom in the SQL that both dialects share, or `undefined` if that cannot say it. */
export function atomSql(atom: Atom, { column, literal, regexp }: Spelling): string | undefined {
  if (atom.op === 'null') return `${column} IS ${atom.negated ? 'NOT ' : ''}NULL`;
  if (isFloat(atom.operand)) return floatSql(atom, column);
  // Beside a range, a list of times can lose partitions; and the server makes lists out of equalities.
  const times = atom.operand.role === 'time' ? membersOf(atom) : undefined;
  if (times) return times.length > MAX_SPELT_OUT ? undefined : pointRangesSql(column, times.map(literal));
  switch (atom.op) {
    case 'in':
      return `${column} ${atom.negated ? 'NOT ' : ''}IN (${atom.values.map(literal).join(', ')})`;
    case 'like':
      if (atom.negated) return regexp(wholeTextPattern(`(?s)${likeSource(atom.pattern, '\\z')}`, true));
      return `${column} LIKE ${quoteString(atom.pattern)}${atom.pattern.includes('\\') ? " ESCAPE '\\'" : ''}`;
    case 'regexp': {
      const source = javaSource(atom.pattern);
      return source === undefined ? undefined : regexp(wholeTextPattern(source, atom.negated));
    }
    default:
      return `${column} ${SIGNS[atom.op]} ${literal(atom.value)}`;
  }
}

/** The server fails to join two spans of time that overlap and end before 1970. */
function joinsEarlyTimes(atom: Atom, conjunct: Condition): boolean {
  const onTime = ({ operand }: Atom): boolean => operand.role === 'time';
  const isEarly = onTime(atom) && valuesOf(atom).some((value) => (value as bigint) <= 0n);
  return isEarly && atomsOf(conjunct).filter(onTime).length > 1;
}

/**
 * Gives the server as much of a filter as `render` can spell. Where it lacks an atom, the server gets a looser
 * condition and the client the exact one. `render` also sees the top-level conjunct that the atom is in.
 */
export function pushFilter(
  filter: Condition,
  precision: Precision,
  render: (conjunct: Condition) => (atom: Atom) => string | undefined,
): PushedFilter {
  const clauses: string[] = [];
  const remaining: Condition[] = [];
  for (const conjunct of conjuncts(relax(filter, (atom) => !isOpenEnd(atom, precision)))) {
    const spell = render(conjunct);
    const spelt = new Map(
      atomsOf(conjunct).map((atom) => [
        atom,
        testsFarTime(atom, precision) || joinsEarlyTimes(atom, conjunct) ? undefined : spell(atom),
      ]),
    );
    const sql = (part: Condition): string =>
      isJunction(part) ? joinSql(part.op, part.parts.map(sql)) : (spelt.get(part as Atom) ?? String(part));
    const pushed = relax(conjunct, (atom) => spelt.get(atom) !== undefined);
    if (pushed !== true) clauses.push(sql(pushed));
    if ([...spelt.values()].includes(undefined)) remaining.push(conjunct);
  }
  return { clauses, remaining: junction('and', remaining) };
}
