import { expect } from 'chai';
import fc from 'fast-check';
import {
  linearMatcher,
  loadPatternEngine,
  unsupportedFeature,
} from '../../src/dialect/patterns/linear-matcher.js';
import { parseRegExp } from '../../src/dialect/patterns/syntax.js';
import { verdict } from './support/naive-evaluator.js';
import { BOTH_MODELS, useModel } from './support/places.js';
import { oneOf } from './support/random-rows.js';
import { reading, Turbine } from './support/turbines.js';

describe('the linear matcher', () => {
  it("gives JavaScript's verdict for random patterns and flags", async () => {
    const atoms = String.raw`a b k é 🙂 . \s \S \w \W \d [^a] [a-k] [] [^] [🙂] \n \u{1F642} \p{Lu} \x41 \. ^ $ \b { -`;
    const count = oneOf(['', '', '', '*', '+', '?', '{2}', '{0,2}?', '{1,}']);
    const sequence = (term: fc.Arbitrary<string>) =>
      fc.array(fc.tuple(term, count), { maxLength: 3 }).map((terms) => terms.flat().join(''));
    const atom = oneOf(atoms.split(' '));
    const group = fc.tuple(sequence(atom), sequence(atom)).map(([a, b]) => `(${a}|${b})`);
    const letter = oneOf([...'abAkK\u212aéÉ🙂 \u00a0\n\r\u2028.1-{']);
    const texts = fc.sample(fc.string({ unit: letter, maxLength: 4 }), { seed: 1, numRuns: 200 });
    const shapes = fc.tuple(sequence(fc.oneof(atom, atom, group)), fc.subarray([...'imsu']));

    let checked = 0;
    for (const [source, flags] of fc.sample(shapes, {
      seed: 1,
      numRuns: Math.max(Number(process.env.QUERY_RUNS ?? 0), 50) * 3,
    })) {
      let pattern: RegExp;
      try {
        pattern = new RegExp(source, flags.join(''));
      } catch {
        continue;
      }
      const branches = parseRegExp(pattern)!;
      if (unsupportedFeature(branches, pattern)) continue;
      const matches = linearMatcher(branches, pattern);
      await loadPatternEngine();
      expect(texts.filter(matches), String(pattern)).to.deep.equal(
        texts.filter((text) => pattern.test(text)),
      );
      checked++;
    }
    expect(checked).to.be.above(50);
  });
});

for (const place of BOTH_MODELS) {
  describe(`patterns on which backtracking would not end (${place})`, () => {
    const TEXTS = [`${'a'.repeat(40)}!`, 'a'.repeat(40), `${'a'.repeat(100_000)}!`, 'AAb'];
    const rows = TEXTS.map((fault, id) => reading(fault.slice(0, 41), id, 0, { fault }));
    const turbines = useModel(Turbine, place, rows);
    const idsOf = async (where: object) => (await turbines.repo.devices(where)).map(({ id }) => id).sort();

    it('are answered, on fields and on keys', async () => {
      for (const regexp of [/^(a+)+$/i, '^(a+)+$', '^(a|aa)*$', 'a*a*a*a*a*a*a*a$']) {
        expect(await idsOf({ fault: { regexp } })).to.deep.equal([1]);
        expect(await idsOf({ farm: { regexp } })).to.deep.equal([1, 2]);
      }
    });

    it('are answered for like', async () => {
      expect(await idsOf({ fault: { like: `${'%a'.repeat(30)}%!` } })).to.deep.equal([0, 2]);
      expect(await idsOf({ fault: { like: `%a${'_'.repeat(30)}!` } })).to.deep.equal([0, 2]);
      expect(await idsOf({ fault: { like: `${'%a'.repeat(600)}%b` } })).to.deep.equal([]);
    });

    it('leave lookarounds and back-references working where those are sure to be quick', async () => {
      expect(await idsOf({ fault: { regexp: /^(?!a).*b/ } })).to.deep.equal([3]);
      expect(await idsOf({ fault: { regexp: /(A)\1/ } })).to.deep.equal([3]);
    });
  });
}

for (const place of BOTH_MODELS) {
  describe(`like (${place})`, () => {
    const LETTERS = [...'a.*$[\\%_\n\r🙂'];
    const texts = ['', ...LETTERS, ...LETTERS.flatMap((letter) => [`a${letter}`, `${letter}a`])];
    const rows = texts.map((fault, at) => reading('north', 1, at, { fault }));
    const turbines = useModel(Turbine, place, rows);

    it('matches what a naive evaluator matches, whatever the characters', async () => {
      const parts = [...'a.*$[%_\n🙂', '\\\\', '\\%', '\\_'];
      for (const like of parts.flatMap((part) => [part, `a${part}`, `${part}%`, `_${part}`])) {
        const where = { fault: { like } };
        const found = await turbines.query().where(where).select('fault').all();
        expect(found, JSON.stringify(like)).to.eql(
          rows.filter((row) => verdict(row, where)).map(({ fault }) => ({ fault })),
        );
      }
    });
  });
}
