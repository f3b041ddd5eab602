import type { StoredValue } from '../../core/data/data-type.js';
import { quoteString } from '../../core/literal.js';
import type { Precision } from '../../core/data/precision.js';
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
import { isCostlyLike, likeSource } from '../patterns/like.js';

/** A filter divided between the server and the client. */
export interface PushedFilter {
  /** SQL conditions that must all hold. */
  readonly clauses: readonly string[];
  readonly remaining: Condition;
}

/** How one dialect renders the parts of an atom. */
export interface SqlRenderer {
  readonly column: string;
  literal(value: StoredValue): string;
  regexp(pattern: string): string;
  /** Whether each `like` is to be sent as a regular expression. */
  readonly avoidsLike?: boolean;
}

const SIGNS = { eq: '=', ne: '!=', gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

/** Some lists become one comparison a member; beyond this many, the client's lookup is cheaper. */
const MAX_EXPANDED = 64;
/** The longest list in a statement. */
export const MAX_LISTED = 10_000;
/** The most comparisons in a statement (quirk:deep-filter). */
const MAX_COMPARISONS = 256;
/** Java takes a frame of its stack for each part of a pattern. */
const MAX_PATTERN_LENGTH = 1000;

/** As a balanced tree (quirk:deep-filter). */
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

export function timeClauses(from: bigint | undefined, to: bigint | undefined, time = 'time'): string[] {
  return [
    ...(from === undefined ? [] : [`${time} >= ${from}`]),
    ...(to === undefined ? [] : [`${time} < ${to}`]),
  ];
}

/**
 * The `+ 0` avoids quirk:nan-statistics, and makes -0 equal 0. With an exponent, no literal is read as an integer.
 */
function floatSql(atom: Atom, column: string): string | undefined {
  const values = valuesOf(atom) as number[];
  if (values.length > MAX_EXPANDED || !values.every(Number.isFinite)) return undefined;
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

/** Equalities as ranges of one value each, for where the server mistreats `=` and `IN`; `undefined` for too many. */
export function pointRangesSql(column: string, literals: readonly string[]): string | undefined {
  if (literals.length > MAX_EXPANDED) return undefined;
  return joinSql(
    'or',
    literals.map((literal) => `(${column} >= ${literal} AND ${column} <= ${literal})`),
  );
}

/** Tables match a whole text, the tree any part of it. The pattern holds the negation (quirk:tree-not-pattern). */
function wholeTextPattern(source: string, negated: boolean): string {
  return quoteString(`\\A(?${negated ? '!' : '='}(?s:.*?)(?:${source}))(?s:.*)`);
}

/** Whether an atom is sent as a regular expression. */
export function needsRegexp(atom: Atom): boolean {
  return atom.op === 'regexp' || (atom.op === 'like' && (atom.negated || isCostlyLike(atom.pattern)));
}

/** An atom in the SQL that both dialects share, or `undefined`. It never starts with NOT (quirk:tree-not). */
export function atomSql(
  atom: Atom,
  { column, literal, regexp, avoidsLike }: SqlRenderer,
): string | undefined {
  if (atom.op === 'null') return `${column} IS ${atom.negated ? 'NOT ' : ''}NULL`;
  if (isFloat(atom.operand)) return floatSql(atom, column);
  // quirk:time-list. The server also makes lists out of equalities.
  const times = atom.operand.role === 'time' ? membersOf(atom) : undefined;
  if (times) return pointRangesSql(column, times.map(literal));
  switch (atom.op) {
    case 'in':
      if (atom.values.length > MAX_LISTED) return undefined;
      return `${column} ${atom.negated ? 'NOT ' : ''}IN (${atom.values.map(literal).join(', ')})`;
    case 'like':
      if (atom.pattern.length > MAX_PATTERN_LENGTH) return undefined;
      if (avoidsLike || needsRegexp(atom))
        return regexp(wholeTextPattern(`(?s)${likeSource(atom.pattern, '\\z')}`, atom.negated));
      return `${column} LIKE ${quoteString(atom.pattern)}${atom.pattern.includes('\\') ? " ESCAPE '\\'" : ''}`;
    case 'regexp': {
      const { java } = atom.pattern;
      return java === undefined || java.length > MAX_PATTERN_LENGTH
        ? undefined
        : regexp(wholeTextPattern(java, atom.negated));
    }
    default:
      return `${column} ${SIGNS[atom.op]} ${literal(atom.value)}`;
  }
}

/** Whether an atom could meet quirk:early-time-spans. */
function joinsEarlyTimes(atom: Atom, conjunct: Condition): boolean {
  const onTime = ({ operand }: Atom): boolean => operand.role === 'time';
  const isEarly = onTime(atom) && valuesOf(atom).some((value) => (value as bigint) <= 0n);
  return isEarly && atomsOf(conjunct).filter(onTime).length > 1;
}

function comparisonCount(condition: Condition): number {
  const isExpanded = (atom: Atom): boolean =>
    atom.op === 'in' &&
    atom.values.length <= MAX_EXPANDED &&
    (isFloat(atom.operand) || atom.operand.role === 'time');
  return atomsOf(condition).reduce((sum, atom) => sum + (isExpanded(atom) ? valuesOf(atom).length : 1), 0);
}

/** One list that holds wherever some alternatives do, if each of them gives values for the same operand. */
function coveringList(condition: Condition): Condition {
  if (!isJunction(condition)) return true;
  const lists = condition.parts.map((part) =>
    conjuncts(part).filter(
      (each): each is Atom => typeof each === 'object' && !isJunction(each) && !!membersOf(each),
    ),
  );
  const covers = [...new Set(lists[0]!.map(({ operand }) => operand))].flatMap((operand) => {
    const atoms = lists.map((list) => list.find((atom) => atom.operand === operand));
    if (atoms.includes(undefined)) return [];
    return {
      op: 'in',
      operand,
      negated: false,
      values: [...new Set((atoms as Atom[]).flatMap(valuesOf))],
    } as const;
  });
  return covers.sort((a, b) => b.values.length - a.values.length)[0] ?? true;
}

/**
 * Gives the server as much of a filter as `render` can express. Where it lacks an atom, the server gets a looser
 * condition and the client the exact one. `render` also sees the top-level conjunct that the atom is in.
 */
export function pushFilter(
  filter: Condition,
  precision: Precision,
  render: (conjunct: Condition) => (atom: Atom) => string | undefined,
): PushedFilter {
  const clauses: string[] = [];
  const remaining: Condition[] = [];
  let room = MAX_COMPARISONS;
  for (const whole of conjuncts(relax(filter, (atom) => !isOpenEnd(atom, precision)))) {
    const fits = comparisonCount(whole) <= Math.max(0, room);
    const conjunct = fits ? whole : room > 0 ? coveringList(whole) : true;
    room -= comparisonCount(conjunct);
    const atomToSql = render(conjunct);
    const rendered = new Map(
      atomsOf(conjunct).map((atom) => [
        atom,
        testsFarTime(atom, precision) || joinsEarlyTimes(atom, conjunct) ? undefined : atomToSql(atom),
      ]),
    );
    const sql = (part: Condition): string =>
      isJunction(part) ? joinSql(part.op, part.parts.map(sql)) : (rendered.get(part as Atom) ?? String(part));
    const pushed = relax(conjunct, (atom) => rendered.get(atom) !== undefined);
    if (pushed !== true) clauses.push(sql(pushed));
    if (!fits || [...rendered.values()].includes(undefined)) remaining.push(whole);
  }
  return { clauses, remaining: junction('and', remaining) };
}
