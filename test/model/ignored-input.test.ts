import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { ValidateBy } from 'class-validator';
import { Attribute, Device, Field, Key, ModelError, Time, ValidationError } from '../../src/index.js';
import { closeClients, modelOf, open } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';
import { classOf, codecsOf } from './support.js';

describe('arguments of a decorator', () => {
  it('are refused when they would be dropped', () => {
    const context = { kind: 'field', name: 'v', addInitializer() {} };
    for (const [use, words] of [
      [() => Field({ nullable: true }, { name: 'x' }), /@Field takes one argument/],
      [() => Field('INT32', {}, { nullable: true }), /@Field takes 2 arguments/],
      [() => Time('ms', { name: 'at' }), /@Time takes one argument/],
      [() => Attribute('STRING', { name: 'x' }), /@Attribute takes one argument/],
      [() => Device('root.a', {}, { ttl: '1d' }), /@Device takes 2 arguments/],
      [() => Field({}, 'v', undefined), /Write @Field\(\) with its parentheses/],
      [() => Key(undefined, context), /Write @Key\(\) with its parentheses/],
      [() => Device(class {}), /@Device needs a place/],
    ]) {
      expect(use).to.throw(ModelError, words);
    }
  });

  it('must be plain data of the right kind', () => {
    for (const [field, words] of [
      [Field('INT32', new Map([['nullable', true]])), /instance of Map/],
      [Field('INT32', { tags: new Map([['unit', 'kW']]) }), /tags must be an object of strings/],
      [Field('INT32', { nulable: true }), /did you mean 'nullable'/],
      [Field('TEXT', { values: [] }), /values must be a list/],
      [Field('INT32', { values: [1, 'on'] }), /values\[1\]: expected a number/],
      [Field('INT64', { values: [1] }), /INT64 reads as a bigint/],
    ]) {
      const target = classOf({ time: Time(), field }, 'root.db.d', { template: false });
      expect(() => codecsOf(target)).to.throw(ModelError, words);
    }
  });
});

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
