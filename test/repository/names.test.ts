import { expect } from 'chai';
import fc from 'fast-check';
import { Field, Key, Time, ValidationError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { closeClients, modelOf, open, simpleMembers, STORAGES } from './support/subjects.js';

const ODD_KEYS = [
  'Port 1',
  '{a-b}',
  '42',
  '1e3',
  'a`b',
  'a.b',
  '*',
  '**',
  '',
  "it's",
  '"',
  '温度',
  '🙂',
  '1d',
  '\\',
];
const WORDS = ['select', 'null', 'true', 'NaN', 'e1', 'P1D', 'now', 'device', 'Infinity', '_', 'x_1', 'inf'];

for (const storage of STORAGES) {
  describe(`names in a ${storage} model`, () => {
    afterEach(closeClients);

    it('keeps any key as one node or tag', async () => {
      const { repo, stored } = await open(modelOf(storage, simpleMembers()));
      const random = fc.sample(fc.string({ unit: fc.constantFrom(...'`.*\'"\\ ,;()e1_aP温') }), {
        seed: 7,
        numRuns: 40,
      });
      const ids = [...new Set([...ODD_KEYS, ...WORDS, ...random])];
      await repo.insert(ids.map((id, value) => ({ id, time: 1, value })));

      expect(await stored()).to.have.deep.members(ids.map((id, value) => [id, 1n, value]));
      expect((await repo.devices()).map(({ id }) => id)).to.have.members(ids);
      for (const id of [...ODD_KEYS, 'null']) {
        expect(
          (await repo.query().where({ id }).all()).map(({ value }) => value),
          id,
        ).to.deep.equal([ids.indexOf(id)]);
      }
    });

    it('takes fields named like keywords, and odd stored names', async () => {
      const names = [
        'select',
        'null',
        'path',
        'device',
        'true',
        'nan',
        'a b',
        'a.b',
        'a`b',
        'a"b',
        '42',
        'camelCase',
      ];
      const fields = Object.fromEntries(names.map((name) => [name, Field('INT32')]));
      const { repo } = await open(modelOf(storage, { id: Key(), time: Time('ms'), ...fields }));
      const row = { id: 'd', time: 1, ...Object.fromEntries(names.map((name, at) => [name, at])) };
      await repo.insert(row);

      expect({ ...(await repo.query().where({ select: 0, null: 1, path: 2 }).first()) }).to.deep.equal(row);
      expect((await repo.latest()).map((each) => ({ ...each }))).to.deep.equal([row]);
    });
  });
}

describe('a key that the tree cannot hold', () => {
  afterEach(closeClients);

  it('is refused with the reason', async () => {
    const { repo } = await open(modelOf('aligned', simpleMembers()), { push: false });
    for (const [id, reason] of [
      ['root', /reserves/],
      ['Time', /reserves/],
      ['a\nb', /line break/],
      ['\ud83d', /surrogate/],
    ]) {
      const error = await failure(repo.insert({ id, time: 1, value: 1 }));
      expect(error).to.be.instanceOf(ValidationError);
      expect(error.message).to.match(reason);
    }
  });
});
