import { expect } from 'chai';
import { ArgumentError, Field, Key, QueryError, Time } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { microCompactServer, nanoTlsServer, sharedServer } from '../support/servers.js';
import { closeClients, modelOf, open, simpleMembers } from './support/subjects.js';

const INSTANT = new Date('2024-03-04T05:06:07.089Z');
const MILLIS = INSTANT.getTime();
const IN_UNIT = { date: INSTANT, ms: MILLIS, us: BigInt(MILLIS) * 1000n, ns: BigInt(MILLIS) * 1_000_000n };
const members = (unit) => ({
  id: Key(),
  time: Time(unit === 'date' ? undefined : unit),
  seen: Field('TIMESTAMP'),
});

describe('time precision', () => {
  afterEach(closeClients);

  for (const [precision, start] of [
    ['ms', sharedServer],
    ['us', microCompactServer],
    ['ns', nanoTlsServer],
  ]) {
    it(`stores every unit as the same instant on a ${precision} server`, async () => {
      const server = await start();
      const ticks = BigInt(IN_UNIT[precision]);
      for (const [unit, time] of Object.entries(IN_UNIT)) {
        const { repo, stored } = await open(modelOf('aligned', members(unit)), { server });
        await repo.insert({ id: 'd', time, seen: INSTANT });
        expect(await stored('seen'), unit).to.deep.equal([['d', ticks, ticks]]);
        expect({ ...(await repo.query().where({ time }).first()) }, unit).to.deep.equal({
          id: 'd',
          time,
          seen: INSTANT,
        });
      }
    });
  }

  it('sorts and keeps times that differ in their 19th digit, and will not round them into a Date', async () => {
    const server = await nanoTlsServer();
    const exact = modelOf('aligned', members('ns'));
    const { repo } = await open(exact, { server });
    const times = [3n, 1n, 2n].map((extra) => IN_UNIT.ns + extra);
    await repo.insert(times.map((time) => ({ id: 'd', time, seen: INSTANT })));
    expect((await repo.query().all()).map(({ time }) => time)).to.deep.equal([...times].sort());
    expect(await repo.query().where({ time: times[0] }).count()).to.equal(1);

    const coarse = await open(modelOf('aligned', members('date'), { name: exact.name }), { server });
    const error = await failure(coarse.repo.query().all());
    expect(error).to.be.instanceOf(QueryError);
    expect(error.message).to.include("@Time('ns')");
  });

  it("refuses a time finer than the server's", async () => {
    const { repo } = await open(modelOf('aligned', members('us')), { push: false });
    const error = await failure(repo.insert({ id: 'd', time: IN_UNIT.us + 1n, seen: INSTANT }));
    expect(error.message).to.match(/row 0, time: .*finer than the server's precision \(ms\)/);
  });

  it('writes nothing when the precision given to connect is wrong', async () => {
    const model = modelOf('aligned', simpleMembers());
    const { totals } = await open(model);
    const { repo } = await open(model, { precision: 'us', push: false });
    expect(await failure(repo.insert({ id: 'd', time: 1, value: 1 }))).to.be.instanceOf(ArgumentError);
    expect((await failure(repo.query().all())).message).to.match(/precision 'us'.*'ms'/);
    expect((await totals()).count).to.equal(0);
  });
});
