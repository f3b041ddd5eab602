import { expect } from 'chai';
import { isTransient, Session, Tablet, TSDataType } from '../../src/session/index.js';
import { eventually, failure } from '../support/outcomes.js';
import { countOf, newDevice, QUICK_RETRY, rampTablet, useServer } from './support/fixtures.js';
import { OK, type Script, startStandIn } from './support/stand-in.js';

describe("the server's statuses", () => {
  const server = useServer();
  const two = () => [rampTablet('root.a.d', 1), rampTablet('root.a.e', 1)];

  async function scripted(script: Script, options = {}) {
    const standIn = server.keep(await startStandIn(script));
    return {
      standIn,
      session: server.keep(new Session({ nodeUrls: standIn.nodeUrls, ...QUICK_RETRY, ...options })),
    };
  }

  it('gives 801 for a wrong password, with the address, no retry and the socket closed', async () => {
    const { proxy, options } = await server.proxied();
    const session = server.keep(new Session({ ...options, password: 'not-this-one' }));
    const error = await failure(session.open(), { name: 'ServerError', status: 801 });
    expect(error.message).to.include(proxy.nodeUrl).and.not.include('not-this-one');
    await eventually(() => expect([proxy.accepted, proxy.open]).to.deep.equal([1, 0]));
  });

  it('gives 700 for bad syntax, and goes on', async () => {
    const error = await failure(server.admin.executeQueryStatement('SELEC 1'), { status: 700 });
    expect(isTransient(error)).to.equal(false);
    expect(server.admin.stats().borrowed).to.equal(0);
  });

  it('points at the zone when the server does not know it', async () => {
    await failure(
      server.keep(new Session({ ...server.options, zone: 'Mars/Base' })).open(),
      {},
      /zone 'Mars\/Base'/,
    );
  });

  it("keeps a new user's password out of the server's complaint", async () => {
    const error = await failure(server.admin.executeNonQueryStatement('CREATE USER someone hunter22'), {
      status: 700,
    });
    expect(error.message).not.to.include('hunter22');
  });

  it('calls a write with a wrongly typed column partial, as it is', async () => {
    const device = newDevice();
    await server.admin.insertRecord(device, 0, ['w'], [TSDataType.BOOLEAN], [true]);
    const schemas = ['v', 'w'].map((name) => ({ name, type: TSDataType.DOUBLE }));
    const write = server.admin.insertTablet(Tablet.fromColumns(device, schemas, [1], [[1], [2]]));
    await failure(write, { status: 507, outcome: 'partial' });
    expect(await countOf(server.admin, device)).to.equal(1);
  });

  it('calls a write that is refused whole none', async () => {
    await failure(server.admin.insertRecord(newDevice(), 2e13, ['v'], [TSDataType.DOUBLE], [1]), {
      status: 701,
      outcome: 'none',
    });
  });

  for (const code of [400, 302]) {
    it(`takes ${code} with parts of 200 and 400 for success, and does not send again`, async () => {
      const { standIn, session } = await scripted({
        insertTablets: () => ({ 1: code, 3: [OK, { 1: 400 }] }),
      });
      await session.insertTablets(two());
      expect(standIn.named('insertTablets')).to.have.length(1);
    });

    it(`reports every part of a ${code} that holds failures, also one without a message`, async () => {
      const parts = [OK, { 1: 607 }, { 1: 507, 2: 'wrong type' }];
      const { standIn, session } = await scripted({ insertTablets: () => ({ 1: code, 3: parts }) });
      const error = await failure(
        session.insertTablets(two()),
        { status: 302, outcome: 'partial' },
        /607; 507: wrong type/,
      );
      expect(error.subStatuses.map((part: { status: number }) => part.status)).to.deep.equal([200, 607, 507]);
      expect(standIn.named('insertTablets')).to.have.length(1);
    });
  }

  it('succeeds after 606 twice, with pauses', async () => {
    const times: number[] = [];
    const insertTablet = () => (times.push(performance.now()) <= 2 ? { 1: 606 } : OK);
    const { session } = await scripted({ insertTablet }, { retry: {} });
    await session.insertTablet(two()[0]!);
    expect(times).to.have.length(3);
    expect(times[2]! - times[0]!).to.be.above(140);
  });

  it('gives up on 606 for ever, saying that the server is overloaded', async () => {
    const { standIn, session } = await scripted(
      { insertTablet: () => ({ 1: 606 }), insertTablets: () => ({ 1: 606 }) },
      { retry: { attempts: 3, maxDelay: 5 } },
    );
    const error = await failure(
      session.insertTablet(two()[0]!),
      { status: 606, outcome: 'none' },
      /overloaded/,
    );
    expect([standIn.named('insertTablet').length, isTransient(error)]).to.deep.equal([3, true]);
    await failure(session.insertTablets(two()), { status: 606, outcome: 'unknown' });
  });

  it("retries the 301 of a dying leader, and not the 301 of a caller's mistake", async () => {
    const replies = [{ 1: 301, 2: 'Fail to send plan node' }, OK, { 1: 301, 2: 'BufferUnderflowException' }];
    const { standIn, session } = await scripted({ insertTablet: (_, turn) => replies[turn - 1] });
    await session.insertTablet(two()[0]!);
    await failure(session.insertTablet(two()[0]!), { status: 301, outcome: 'unknown' });
    expect(standIn.named('insertTablet')).to.have.length(3);
  });

  it('sends again only what was not acknowledged, and counts that in the outcome', async () => {
    const insertTablet: Script[string] = (_, turn) => (turn === 1 ? OK : { 1: turn === 2 ? 802 : 803 });
    const { standIn, session } = await scripted({ insertTablet }, { thriftMaxFrameSize: 2000 });
    const tablets = ['root.a.d', 'root.a.e', 'root.a.f'].map((device) => rampTablet(device, 100));
    await failure(session.insertTablets(tablets), { status: 803, outcome: 'partial' });
    expect(standIn.named('insertTablet').map(({ args }) => args[2])).to.deep.equal([
      'root.a.d',
      'root.a.e',
      'root.a.e',
    ]);
  });

  it("keeps a session's overlapping writes in order across a retry", async () => {
    const { standIn, session } = await scripted({
      insertStringRecord: (_, turn) => (turn === 1 ? { 1: 606 } : OK),
    });
    await Promise.all(['old', 'new'].map((value) => session.insertRecord('root.a.d', 1, ['v'], [value])));
    expect(standIn.named('insertStringRecord').map(({ args }) => args[4][0])).to.deep.equal([
      'old',
      'old',
      'new',
    ]);
  });
});
