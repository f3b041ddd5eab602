import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { ValidateBy } from 'class-validator';
import { Field, Key, Time, ValidationError } from '../../src/index.js';
import { closeClients, modelOf, open } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';

for (const kind of ['aligned', 'table']) {
  describe(`values of a row, ${kind}`, () => {
    afterEach(closeClients);
    const json = { to: JSON.stringify, from: JSON.parse };
    const opened = (members) => open(modelOf(kind, { id: Key(), time: Time(), ...members }));
    const at = { id: 'a', time: new Date(1) };

    it('must be among `values`, in rows and in columns', async () => {
      const { repo } = await opened({
        state: Field('TEXT', { values: ['on', 'off'], nullable: true }),
        gear: Field('INT32', { values: [1, 3], nullable: true }),
      });
      const error = await failure(
        repo.insert({ ...at, state: 'of' }),
        {},
        /state: expected one of 'on', 'off'/,
      );
      expect(error).to.be.instanceOf(ValidationError);
      await failure(
        repo.insertColumns({ id: 'a', time: [new Date(1)], gear: Int32Array.of(2) }),
        {},
        /one of 1, 3/,
      );
      await repo.insert({ ...at, state: 'off' });
      expect(await repo.query().all()).to.deep.equal([{ ...at, state: 'off', gear: null }]);
    });

    it('are refused by a custom rule that gives null or a thenable, or is named min', async () => {
      const rule = (name, validate, each) =>
        ValidateBy({ name, constraints: [0], validator: { validate } }, { each });
      const { repo } = await opened({
        codes: Field('TEXT', {
          optional: true,
          transform: json,
          rules: [rule('upper', (x) => x.match(/^[A-Z]+$/), true)],
        }),
        even: Field('INT32', { optional: true, rules: [rule('min', (x) => x % 2 === 0)] }),
        late: Field('INT32', {
          optional: true,
          rules: [rule('late', () => ({ then: (done) => done(false) }))],
        }),
      });
      for (const bad of [{ codes: ['OK', 'bad!'] }, { even: 3 }, { late: 1 }]) {
        await failure(repo.insert({ ...at, ...bad }), { code: 'INVALID_ROW' }, RegExp(Object.keys(bad)[0]));
      }
      await repo.insert({ ...at, time: new Date(2), codes: ['OK'], even: 2 });
      expect((await repo.query().all()).map(({ codes, even }) => [codes, even])).to.deep.equal([[['OK'], 2]]);
    });

    it('are refused when not awaited, even where a transform would take them', async () => {
      const { repo } = await opened({ doc: Field('TEXT', { transform: json }) });
      await failure(repo.insert({ ...at, doc: Promise.resolve({ x: 1 }) }), { code: 'INVALID_ROW' }, /await/);
      expect(await repo.query().count()).to.equal(0);
    });

    it('may come from another realm', async () => {
      const { repo } = await opened({ seen: Field('TIMESTAMP'), bytes: Field('BLOB') });
      await repo.insert(
        runInNewContext("[{ id: 'a', time: new Date(1), seen: new Date(5), bytes: Uint8Array.of(0, 255) }]"),
      );
      expect(await repo.query().all()).to.deep.equal([
        { ...at, seen: new Date(5), bytes: Buffer.of(0, 255) },
      ]);
    });
  });
}
