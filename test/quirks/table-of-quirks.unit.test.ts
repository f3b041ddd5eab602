import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { hasQuirk, QUIRKS } from '../../src/core/server/quirks.js';
import { HARMFUL_REGIONS, HARMFUL_TABLE, HARMFUL_TREE } from './harmful-reproductions.js';
import { NATIVE } from './native-reproductions.js';
import { TABLE } from './table-reproductions.js';
import { TREE } from './tree-reproductions.js';

const SOURCE = new URL('../../src/', import.meta.url);

describe('the table of quirks', () => {
  it('has a row for each id that the source cites, and no other', () => {
    const cited = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) => readFileSync(new URL(file, SOURCE), 'utf8').match(/(?<=quirk:)[\w-]+/g) ?? []);
    expect([...new Set(cited)].sort()).to.deep.equal(Object.keys(QUIRKS).sort());
  });

  it('has a reproduction for each row', () => {
    expect(
      Object.keys({
        ...NATIVE,
        ...TREE,
        ...TABLE,
        ...HARMFUL_TREE,
        ...HARMFUL_TABLE,
        ...HARMFUL_REGIONS,
      }).sort(),
    ).to.deep.equal(Object.keys(QUIRKS).sort());
  });

  it('rules a quirk out only for a version that was tested without it', () => {
    expect(hasQuirk('2.0.7-SNAPSHOT', 'timestamp-statistics')).to.equal(false);
    expect(hasQuirk('2.0.1-beta', 'timestamp-statistics')).to.equal(true);
    expect(hasQuirk('2.0.7-SNAPSHOT', 'far-time')).to.equal(true);
    for (const id of Object.keys(QUIRKS)) expect(hasQuirk('9.9.9', id as never), id).to.equal(true);
  });
});
