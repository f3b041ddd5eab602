import { expect } from 'chai';
import { Field, QueryError } from '../../src/index.js';
import { closeClients, modelOf, numbered, open, simpleMembers } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';

describe('a field that its table does not have yet', () => {
  afterEach(closeClients);

  it('fails the queries that need it, with the cure, until it is pushed', async () => {
    const old = modelOf('table', simpleMembers());
    await (await open(old)).repo.insert(numbered(1));
    const members = { ...simpleMembers(), added: Field('DOUBLE', { nullable: true }) };
    const { db, repo } = await open(modelOf('table', members, { name: old.name }), { push: false });

    for (const query of [
      repo.query(),
      repo
        .query()
        .where({ added: { gt: 1 } })
        .select('value'),
      repo.query().aggregate((a) => ({ top: a.max('added') })),
    ]) {
      const error = await failure(query.all());
      expect(error).to.be.instanceOf(QueryError);
      expect(error.message).to.match(/^Reading: .*iotdb-orm push.*added/);
      expect(error.cause).to.include({ status: 616 });
    }

    await db.schema.push();
    expect(await repo.query().select('value', 'added').all()).to.deep.equal([{ value: 0, added: null }]);
  });
});
