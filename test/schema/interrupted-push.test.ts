import { expect } from 'chai';
import { SchemaConflictError } from '../../src/index.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { type Fields, STORAGES, useServer } from './support/place.js';

const GROWN: Fields = { kw: ['DOUBLE', { renamedFrom: 'power' }], rpm: ['FLOAT', { nullable: true }] };
const TTL = { ttl: '1d' };

for (const storage of STORAGES) {
  describe(`a push that is not alone, or does not end (${storage})`, () => {
    const server = useServer();
    const rows = ['a', 'b'].map((id, at) => ({ id, time: Date.now(), power: at }));

    it('lets five clients create, write at once, and then migrate, all at the same time', async () => {
      const database = uniqueName('race');
      const place = server.place(storage, database);
      server.closeLater({
        close: async () => void (await server.sql(`DROP DATABASE ${place.database}`, place.kind)),
      });
      const clients = (fields: Fields) => Promise.all([0, 1, 2, 3, 4].map(() => place.open(fields, TTL)));

      await Promise.all(
        (await clients({ power: 'INT32' })).map(async ({ schema, repository }) => {
          await schema.push();
          await repository.insert(rows);
        }),
      );
      const grown = await clients(GROWN);
      await Promise.all(grown.map(({ schema }) => schema.push()));

      expect(await place.types()).to.deep.equal({ power: 'INT32', kw: 'DOUBLE', rpm: 'FLOAT' });
      expect(await place.values('kw')).to.deep.equal([0, 1]);
      expect(await place.ttl()).to.equal('86400000');
      expect((await grown[0]!.schema.diff()).changes).to.deep.equal([]);
    });

    it('goes on without consent after being killed at each step in turn', async () => {
      const place = server.place(storage);
      const pushStepByStep = async (fields: Fields): Promise<number> => {
        for (let runs = 1; ; runs++) {
          const doomed = place.watched(
            fields,
            (count) => count > 1 && Promise.reject(new Error('killed')),
            TTL,
          );
          const error = await doomed.push().then(
            () => undefined,
            (error) => error,
          );
          if (!error) return runs;
          expect(error.message).to.equal('killed');
        }
      };
      await pushStepByStep({ power: 'INT32' });
      await (await place.open({ power: 'INT32' })).repository.insert(rows);
      expect(await pushStepByStep(GROWN)).to.be.above(1);

      expect(await place.types()).to.deep.equal({ power: 'INT32', kw: 'DOUBLE', rpm: 'FLOAT' });
      expect(await place.values('kw')).to.deep.equal([0, 1]);
      expect(await place.ttl()).to.equal('86400000');
    });

    it('notices when another push gets there first with another type', async () => {
      const place = server.place(storage);
      await place.seed({ power: 'INT32' }, rows.slice(0, 1));
      const rival = await place.open({ power: 'INT32', rpm: 'TEXT' });
      const slow = place.watched({ power: 'INT32', rpm: 'FLOAT' }, () => rival.schema.push());
      expect(await failure(slow.push())).to.be.instanceOf(SchemaConflictError);
      expect(await place.types()).to.deep.equal({ power: 'INT32', rpm: 'TEXT' });
    });
  });
}
