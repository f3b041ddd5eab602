import { type Branches, expandedSize, type Term, termsOf } from './syntax.js';

/** The most steps, for each character of a text, that a backtracking engine may need. */
const MAX_STEPS = 20_000;

/** On a text of length n, an engine tries at most `ways * n ** degree` paths. */
interface Cost {
  readonly ways: number;
  readonly degree: number;
}

function termCost({ branches, min, max }: Term): Cost {
  const isBracket = branches.length > 0;
  // Java also takes a frame of its stack for each turn of a group.
  if (max === Infinity) return { ways: 1, degree: isBracket ? Infinity : 1 };
  const { ways, degree } = isBracket ? costOf(branches) : { ways: 1, degree: 0 };
  return { ways: ways ** max * (max - min + 1), degree: degree * max };
}

function costOf(branches: Branches): Cost {
  const inSequence = (a: Cost, b: Cost): Cost => ({ ways: a.ways * b.ways, degree: a.degree + b.degree });
  return branches
    .map((terms) => terms.map(termCost).reduce(inSequence, { ways: 1, degree: 0 }))
    .reduce((a, b) => ({ ways: a.ways + b.ways, degree: Math.max(a.degree, b.degree) }));
}

/** Whether JavaScript's and Java's engines, which backtrack, are sure to search any text in linear time. */
export function backtracksLinearly(branches: Branches, { multiline }: RegExp): boolean {
  const { ways, degree } = costOf(branches);
  if (!(ways * expandedSize(branches) <= MAX_STEPS)) return false;
  if (degree === 0) return true;
  const startsOnce = !multiline && branches.every(([first]) => first?.text === '^');
  return degree === 1 && startsOnce && !termsOf(branches).some(({ kind }) => kind === 'reference');
}
