import { expect } from 'chai';
import { ArgumentError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { STORAGES, useServer } from './support/place.js';

describe('input that schema work cannot use', () => {
  const server = useServer();

  for (const storage of STORAGES) {
    it(`says that a renamedFrom never existed, and suggests the stored name (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed({ power: 'DOUBLE' }, [{ id: 'a', time: 1, power: 5 }]);
      const { schema } = await place.open({ kw: ['DOUBLE', { renamedFrom: 'powr' }] });
      for (const { notes } of [await schema.diff(), await schema.push(), await schema.diff()]) {
        expect(notes.filter(({ drift }) => drift).map(({ description }) => description)).to.deep.equal([
          "kw is renamed from 'powr', which the server does not have (did you mean 'power'?), so no history is copied",
        ]);
      }
    });
  }

  it('refuses unknown options and surplus arguments, and changes nothing', async () => {
    const { schema } = (await server.place('template').open({ power: 'DOUBLE' })) as any;
    for (const [call, words] of [
      [() => schema.diff({ check: true }), "no option 'check'"],
      [() => schema.diff(AbortSignal.abort()), 'plain data'],
      [() => schema.push({ dryRun: true }), "no option 'dryRun'"],
      [() => schema.push(Promise.resolve({})), 'plain data'],
      [() => schema.push({}, { acceptDataLoss: true }), 'argument 2'],
    ] as const) {
      expect(await failure(call()))
        .to.be.instanceOf(ArgumentError)
        .with.property('message')
        .that.includes(words);
    }
    expect((await schema.diff()).changes).not.to.deep.equal([]);
  });
});
