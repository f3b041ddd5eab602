// quirk:time-gaps. The server passes over a file that lies outside one of a filter's bounds, so it is given the exact
// first and last time that can pass.
import { INT64_MAX, INT64_MIN } from '../../core/data/data-type.js';
import type { Precision } from '../../core/data/precision.js';
import { hasQuirk } from '../../core/server/quirks.js';
import { MAX_LISTED, timeClauses } from './condition-sql.js';
import { type Atom, type Condition, conjuncts, isJunction, relax, valuesOf } from './condition.js';
import { isOpenEnd, testsFarTime } from './far-time.js';

/** `[from, to)`. A list of these is in order, and none overlaps another. */
interface Span {
  readonly from: bigint;
  readonly to: bigint;
}

const ALWAYS: Span = { from: INT64_MIN, to: INT64_MAX };

function complement(spans: readonly Span[]): Span[] {
  const starts = [ALWAYS.from, ...spans.map(({ to }) => to)];
  return starts
    .map((from, at) => ({ from, to: spans[at]?.from ?? ALWAYS.to }))
    .filter(({ from, to }) => from < to);
}

function union(spans: readonly Span[]): Span[] {
  const merged: Span[] = [];
  for (const span of [...spans].sort((a, b) => Number(a.from - b.from))) {
    const last = merged.at(-1);
    if (!last || span.from > last.to) merged.push(span);
    else if (span.to > last.to) merged[merged.length - 1] = { from: last.from, to: span.to };
  }
  return merged;
}

function intersection(lists: readonly (readonly Span[])[]): Span[] {
  return complement(union(lists.flatMap(complement)));
}

function spansOfAtom(atom: Atom): Span[] {
  const times = valuesOf(atom) as readonly bigint[];
  const points = union(times.map((from) => ({ from, to: from + 1n })));
  switch (atom.op) {
    case 'lt':
    case 'lte':
      return [{ ...ALWAYS, to: times[0]! + (atom.op === 'lte' ? 1n : 0n) }];
    case 'gt':
    case 'gte':
      return [{ ...ALWAYS, from: times[0]! + (atom.op === 'gt' ? 1n : 0n) }];
    case 'eq':
      return points;
    case 'ne':
      return complement(points);
    default:
      return atom.negated ? complement(points) : points;
  }
}

function spansOf(condition: Condition): Span[] {
  if (typeof condition === 'boolean') return condition ? [ALWAYS] : [];
  if (!isJunction(condition)) return spansOfAtom(condition);
  const lists = condition.parts.map(spansOf);
  return condition.op === 'or' ? union(lists.flat()) : intersection(lists);
}

function hasGaps(conjunct: Condition): boolean {
  return typeof conjunct === 'object' && !/^(?:[gl]te?|eq)$/.test(conjunct.op);
}

/** The bounds that a statement with this filter needs besides its own. `within` is the range of its windows. */
export function timeEdges(
  { version, precision }: { readonly version?: string; readonly precision: Precision },
  filter: Condition,
  column: string,
  within: Span = ALWAYS,
): string[] {
  if (!hasQuirk(version, 'time-gaps')) return [];
  const isSent = (atom: Atom): boolean =>
    atom.operand.role === 'time' &&
    valuesOf(atom).length <= MAX_LISTED &&
    !testsFarTime(atom, precision) &&
    !isOpenEnd(atom, precision);
  const parts = conjuncts(relax(filter, isSent));
  if (!parts.some(hasGaps)) return [];

  const bounded = intersection([[within], ...parts.filter((part) => !hasGaps(part)).map(spansOf)]);
  const exact = intersection([bounded, ...parts.filter(hasGaps).map(spansOf)]);
  if (exact.length === 0) return [];
  const [{ from }, { to }] = [exact[0]!, exact.at(-1)!];
  return timeClauses(
    from > bounded[0]!.from ? from : undefined,
    to < bounded[0]!.to ? to : undefined,
    column,
  );
}
