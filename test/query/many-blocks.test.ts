import { expect } from 'chai';
import { Field } from '../../src/index.js';
import {
  BOTH_MODELS,
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
} from '../repository/support/subjects.js';

const ROWS = 12_000;
const FIRST_LATE = 7500;

for (const storage of BOTH_MODELS) {
  describe(`results of many blocks from a ${storage} model`, () => {
    afterEach(closeClients);

    it('stay whole while other queries reuse the memory of blocks', async () => {
      // Until its first value, the pieces of a transformed column have to be kept.
      const transform = { to: (value) => value * 2, from: (value) => value / 2 };
      const members = { ...simpleMembers(), late: Field('DOUBLE', { nullable: true, transform }) };
      const { repo } = await open(modelOf(storage, members));
      const rows = numbered(ROWS, { devices: 1 }).map((row) => ({
        ...row,
        late: row.time < FIRST_LATE ? null : row.time,
      }));
      await repo.insert(rows);

      const query = repo.query().where({ id: 'd0' });
      const streamed = async () => {
        const batches = [];
        for await (const batch of query.batches()) batches.push(batch);
        return batches.flat();
      };
      const [columns, arrow, sorted, ...whole] = await Promise.all([
        query.columns(),
        query.toArrow(),
        query.orderBy('value', 'desc').all(),
        query.all(),
        streamed(),
      ]);
      for (const found of [...whole, sorted.reverse()])
        expect(JSON.stringify(found)).to.equal(JSON.stringify(rows));
      const values = rows.map(({ value }) => value).join();
      expect(columns.value.join()).to.equal(values);
      expect(arrow.getChild('value').toArray().join()).to.equal(values);
      expect(columns.late.join()).to.equal(rows.map(({ late }) => late ?? NaN).join());
      expect(columns.nulls.late.join()).to.equal(rows.map(({ late }) => Number(late === null)).join());
    });
  });
}
