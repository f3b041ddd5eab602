import { expect } from 'chai';
import fc from 'fast-check';
import { junction } from '../../src/dialect/filter/condition.js';
import { TIME } from '../../src/dialect/filter/operands.js';
import { timeEdges } from '../../src/dialect/filter/time-edges.js';

const time = fc.bigInt({ min: -8n, max: 8n });
const { filter } = fc.letrec<any>((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    fc.record({
      op: fc.constantFrom('eq', 'ne', 'gt', 'gte', 'lt', 'lte'),
      operand: fc.constant(TIME),
      value: time,
    }),
    fc.record({
      op: fc.constant('in'),
      operand: fc.constant(TIME),
      negated: fc.boolean(),
      values: fc.array(time, { minLength: 1, maxLength: 5 }),
    }),
    fc
      .tuple(fc.constantFrom('and', 'or'), fc.array(tie('filter'), { minLength: 2, maxLength: 3 }))
      .map(([op, parts]) => junction(op, parts)),
  ),
}));

function passes({ op, parts, value, values, negated }, at: bigint): boolean {
  if (parts) return parts[op === 'and' ? 'every' : 'some']((part) => passes(part, at));
  if (values) return values.includes(at) !== negated;
  return {
    eq: at === value,
    ne: at !== value,
    gt: at > value,
    gte: at >= value,
    lt: at < value,
    lte: at <= value,
  }[op];
}

describe("the edges of a filter's times", () => {
  it('are, with its plain bounds, the first and last time that passes', () => {
    const range = { from: -6n, to: 7n };
    const times = Array.from({ length: 13 }, (_, at) => range.from + BigInt(at));
    const property = fc.property(filter, (condition: any) => {
      const edges = timeEdges({ precision: 'ms' }, condition, 't', range).map((clause) => {
        const [, sign, value] = clause.split(' ');
        return { op: { '>=': 'gte', '<': 'lt' }[sign], value: BigInt(value) };
      });
      const plain = (condition.op === 'and' ? condition.parts : [condition]).filter(({ op }) =>
        /^(?:[gl]t|eq)/.test(op),
      );
      const bounded = times.filter((at) => [...plain, ...edges].every((bound) => passes(bound, at)));
      const passing = times.filter((at) => passes(condition, at));
      fc.pre(passing.length > 0);
      expect([bounded[0], bounded.at(-1)]).to.eql([passing[0], passing.at(-1)]);
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
