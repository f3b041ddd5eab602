import { expect } from 'chai';
import { SchemaConflictError } from '../../src/index.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { type Place, type Storage, useServer } from './support/place.js';

const FIELDS = { power: 'DOUBLE', rpm: ['FLOAT', { nullable: true }] } as any;
const rowOf = (id: string, power: number) => ({ id, time: power, power });

const dropDatabase = ({ database }: Place) => `DROP DATABASE ${database}`;
const dropTemplate = ({ name }: Place) => `DROP DEVICE TEMPLATE ${name}`;
const DROPS: [string, Storage, (place: Place) => string[]][] = [
  ['database', 'template', (place) => [dropDatabase(place)]],
  ['database', 'plain', (place) => [dropDatabase(place)]],
  ['database and template', 'template', (place) => [dropDatabase(place), dropTemplate(place)]],
  [
    'template',
    'template',
    (place) => [
      `DEACTIVATE DEVICE TEMPLATE ${place.name} FROM ${place.path}.**`,
      `UNSET DEVICE TEMPLATE ${place.name} FROM ${place.path}`,
      dropTemplate(place),
    ],
  ],
  ['table', 'table', ({ path }) => [`DROP TABLE ${path}`]],
];

describe('a schema that is dropped under a connected client', () => {
  const server = useServer();

  for (const [what, storage, statements] of DROPS) {
    it(`keeps what is written next, and is whole after a push (${what}, ${storage})`, async () => {
      const place = server.place(storage, uniqueName('dropped'));
      const { schema, repository } = await place.seed(FIELDS, [rowOf('a', 1)]);
      for (const sql of statements(place)) await server.sql(sql, place.kind);
      await repository.insert(rowOf('a', 2));

      await schema.push();
      await repository.insert(rowOf('b', 3));
      const later = await place.open({ ...FIELDS, volts: ['INT32', { nullable: true }] });
      await later.schema.push();
      await later.repository.insert(rowOf('c', 4));

      expect(await place.values('power')).to.deep.equal([2, 3, 4]);
      expect((await later.repository.query().all()).map((row: any) => row.power)).to.deep.equal([2, 3, 4]);
      const { changes, notes } = await later.schema.diff();
      expect([changes, notes.filter(({ drift }) => drift)]).to.deep.equal([[], []]);
    });
  }

  it('refuses a write to a dropped table database until a push', async () => {
    const place = server.place('table', uniqueName('dropped'));
    const { schema, repository } = await place.seed(FIELDS, [rowOf('a', 1)]);
    await server.sql(dropDatabase(place), 'table');
    const error = await failure(repository.insert(rowOf('a', 2)));
    expect(error).to.be.instanceOf(SchemaConflictError);

    await schema.push();
    await repository.insert(rowOf('a', 3));
    expect(await place.values('power')).to.deep.equal([3]);
    expect(await schema.diff()).to.deep.equal({ changes: [], notes: [] });
  });
});
