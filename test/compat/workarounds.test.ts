import { expect } from 'chai';
import { connect, Field, Key, ServerError, Time } from '../../src/index.js';
import { sentDuring, useModel } from '../query/support/places.js';
import { serverVersion } from '../support/capabilities.js';
import { sharedServer } from '../support/servers.js';
import { plain, rowsOf } from './support.js';

class Meter {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') power!: number;
}

const ROWS = [...rowsOf('a', 1, 3), ...rowsOf('b', 2)];

describe('a workaround that costs time', () => {
  const meters = useModel(Meter, 'table', ROWS);

  it('is used only on a version that needs it', async () => {
    const query = meters.query();
    const sent = await sentDuring(meters.db, async () => expect(plain(await query.all())).to.eql(ROWS));
    expect(sent)
      .to.eql(query.toSQL())
      .and.have.length((await serverVersion()) === '2.0.7-SNAPSHOT' ? 1 : 3);
  });

  it('is used by a client that did not learn the version', async () => {
    await using db = await connect({
      url: (await sharedServer()).url,
      models: [meters.model],
      precision: 'ms',
    });
    const query = db.repository(meters.model).query();
    expect(plain(await query.all())).to.eql(ROWS);
    expect(query.toSQL()).to.have.length(3);
  });
});

// A real refusal would take all the query memory of the shared server.
describe('a server that lacks the memory to sort', () => {
  const meters = useModel(Meter, 'aligned', ROWS);

  for (const [status, text] of [
    [719, 'Not enough memory for sorting'],
    [1707, 'There is no enough memory to execute current fragment instance'],
    [301, 'There is not enough memory for Query 1, the contextHolder is x'],
  ] as const) {
    it(`leaves it to the client after status ${status}`, async () => {
      const { pool } = meters.db;
      pool.openCursor = () => {
        Reflect.deleteProperty(pool, 'openCursor');
        return Promise.reject(new ServerError(text, status));
      };
      const rows = await meters.query().orderBy('power', 'desc').all();
      expect(rows.map(({ power }) => power)).to.eql([3, 2, 1]);
      expect(pool).not.to.have.own.property('openCursor');
    });
  }
});
