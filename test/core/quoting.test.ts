import { expect } from 'chai';
import fc from 'fast-check';
import { packDate, unpackDate } from '../../src/core/data/calendar-date.js';
import { durationInNanos, formatDuration, timerMillis } from '../../src/core/data/duration.js';
import { joinPath, nodeProblem, parsePath } from '../../src/core/path.js';
import { stringLiteral } from '../../src/model/emit/source-text.js';

const tricky = fc.string({ unit: fc.constantFrom(...'`.*\'"\\ a1温\u2028${}') });

describe('paths', () => {
  it('give back the nodes that were joined', () => {
    const nodes = fc.array(tricky.filter((name) => !nodeProblem(name)));
    fc.assert(
      fc.property(
        nodes,
        (names) => void expect(parsePath(joinPath(['root', ...names]))).to.deep.equal(['root', ...names]),
      ),
      { seed: 1 },
    );
  });

  it('are read as the server writes them', () => {
    expect(parsePath('root.温度.`a.b`.`x``y`.``.*')).to.deep.equal(['root', '温度', 'a.b', 'x`y', '', '*']);
    for (const bad of ['', 'root.', 'root..a', 'root.`a', 'root.a`b', 'root.`a`b']) {
      expect(() => parsePath(bad), bad).to.throw(/empty node or an unmatched backtick/);
    }
  });
});

describe('a string literal in generated source', () => {
  it('evaluates to its text', () => {
    const text = fc.oneof(tricky, fc.string({ unit: 'binary' }), fc.constant('\ud800\n\0'));
    fc.assert(
      fc.property(text, (given) => new Function(`return ${stringLiteral(given)}`)() === given),
      { seed: 2, numRuns: 300 },
    );
  });
});

describe('calendar dates', () => {
  it('are the days that Date knows', () => {
    const pad = (value) => String(value).padStart(2, '0');
    const parts = fc.tuple(
      fc.constantFrom(1000, 1900, 2000, 2023, 2024, 9999),
      fc.nat(13),
      fc.integer({ min: 27, max: 32 }),
    );
    fc.assert(
      fc.property(parts, ([year, month, day]) => {
        const text = `${year}-${pad(month)}-${pad(day)}`;
        const real = new Date(Date.UTC(year, month - 1, day)).toISOString().startsWith(text);
        return real ? unpackDate(packDate(text)) === text : packDate(text) === -1;
      }),
      { seed: 3, numRuns: 500 },
    );
  });
});

describe('durations', () => {
  it('are read exactly', () => {
    expect(['1h30m', '1.5s', '250us', '2w', 0.5].map(durationInNanos)).to.deep.equal([
      5_400_000_000_000n,
      1_500_000_000n,
      250_000n,
      1_209_600_000_000_000n,
      500_000n,
    ]);
    expect([90 * 86_400_000, 5_400_000, 1500].map(formatDuration)).to.deep.equal(['90d', '90m', '1500ms']);
  });

  it('are refused when malformed, negative, or too long for a timer', () => {
    for (const bad of ['', '5', '1 h', '1mo', '-1s', '0.5ns', -1, NaN, null])
      expect(durationInNanos(bad), bad).to.equal(undefined);
    expect(() => timerMillis('30d', 'timeout')).to.throw(/timeout must be at most 24 days/);
  });
});
