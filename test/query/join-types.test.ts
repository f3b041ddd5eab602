import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { typeErrors } from '../support/type-errors.js';

describe('the types of pages, joins and raw SQL', () => {
  it('give the pinned results, and let no misuse compile', () => {
    const pinned = readFileSync(new URL('support/pinned-join-types.ts', import.meta.url), 'utf8');
    const source = pinned.replace('../../../src/index.js', 'iotdb-orm');
    // The last line is wrong on purpose, to show that a wrong pin is noticed.
    const errors = typeErrors({ 'user/pinned.ts': `${source}\ntypeOf(await joined.all()).is<Meter[]>();` });
    expect(
      errors.map(({ line }) => line),
      JSON.stringify(errors, null, 1),
    ).to.deep.equal([source.split('\n').length + 1]);
  });
});
