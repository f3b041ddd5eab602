import { expect } from 'chai';
import { kinds, STORAGES, useServer } from '../schema/support/place.js';
import { eventually, failure } from '../support/outcomes.js';
import { rowsOf } from './support.js';

describe('a write of another type than the stored one', () => {
  const server = useServer();

  for (const storage of STORAGES) {
    it(`is refused where a DOUBLE meets an INT32 (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed({ power: 'INT32' }, rowsOf('a', 1));
      const { repository } = await place.open({ power: 'DOUBLE' });
      await failure(repository.insert({ id: 'a', time: 2, power: 2.5 }), { name: 'ServerError' }, /INT32/);
      expect(await place.values('power')).to.eql([1]);
    });
  }

  for (const storage of ['template', 'plain'] as const) {
    it(`is logged once where the tree converts it, and shows in the diff (${storage})`, async () => {
      const place = server.place(storage);
      await place.seed({ power: 'DOUBLE' }, rowsOf('a', 1));
      const { schema, repository, warnings } = await place.open({ power: 'INT32' });
      for (const time of [2, 3]) await repository.insert(rowsOf('a', time));
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.include('Meter.power is INT32, but the server holds it as DOUBLE');
      expect(await place.values('power')).to.eql([1, 2, 3]);
      expect(kinds(await schema.diff())).to.eql(['conflict']);
    });
  }

  it('is refused by a table that could convert it, until the schema is corrected', async () => {
    const place = server.place('table');
    await place.seed({ power: 'DOUBLE' }, rowsOf('a', 1));
    const { schema, repository } = await place.open({ power: 'INT32' });
    await failure(repository.insert(rowsOf('a', 2)), { outcome: 'none' }, /power is INT32, but .* DOUBLE/);
    expect(await place.values('power')).to.eql([1]);
    expect(kinds(await schema.diff())).to.eql(['conflict']);

    await server.sql(`DROP TABLE ${place.path}`, 'table');
    await schema.push();
    await repository.insert(rowsOf('a', 3));
    expect(await place.values('power')).to.eql([3]);
  });

  it('is noticed within half a minute when the type changes under a running client', async () => {
    const place = server.place('table');
    const { repository } = await place.seed({ power: 'INT32' }, rowsOf('a', 1));
    await server.sql(`DROP TABLE ${place.path}`, 'table');
    await place.seed({ power: 'DOUBLE' }, []);
    const now = performance.now.bind(performance);
    performance.now = () => now() + 31_000;
    await eventually(() => failure(repository.insert(rowsOf('a', 2)), {}, /Meter.power is INT32/)).finally(
      () => Reflect.deleteProperty(performance, 'now'),
    );
  });
});
