import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import * as api from '../../src/session/index.js';
import { failure } from '../support/outcomes.js';
import { countOf, newDevice, rampTablet, useServer } from './support/fixtures.js';

const { ClusterInfoClient, Session, SessionPool, TableSession, TableSessionPool, Tablet, TSDataType } = api;

function methodsOf(object) {
  const names = new Set<string>();
  for (let at = object; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const name of Object.getOwnPropertyNames(at))
      if (typeof object[name] === 'function') names.add(name);
  }
  return [...names];
}

describe('what the native API cannot use', () => {
  const server = useServer();

  it('is refused by every call when it comes after the last parameter', async () => {
    const { proxy, options } = await server.proxied();
    const exempt = ['constructor', 'close', 'closeResultSet', 'stats'];
    for (const Class of [Session, SessionPool, TableSession, TableSessionPool, ClusterInfoClient]) {
      const client = server.keep(new Class(options));
      for (const name of methodsOf(client).filter((name) => !exempt.includes(name))) {
        await failure(
          client[name](...Array(9).fill({})),
          { code: 'INVALID_ARGUMENT' },
          RegExp(`^${name} takes`),
        );
      }
    }
    expect(proxy.accepted).to.equal(0);
  });

  it('is refused by name, and nothing is written', async () => {
    const [pool, device] = [server.admin, newDevice()];
    const [tablet, signal] = [rampTablet(device, 1), AbortSignal.abort()];
    for (const [call, words] of [
      [() => pool.insertTablet(tablet, { signal }), /insertTablet takes one argument/],
      [() => pool.insertTablets(Promise.resolve([tablet])), /await/],
      [() => pool.insertTablets(new Set([tablet])), /instance of Set/],
      [() => pool.createTimeseries(`${device}.v`, 4, 0, 0, null, new URLSearchParams('a=b')), /tags/],
      [
        () => pool.executeNonQueryStatement(`INSERT INTO ${device}(time, v) VALUES (1, 1)`, { timeout: 1 }),
        /no option 'timeout'/,
      ],
      [() => pool.executeQueryStatement('SHOW VERSION', { repeatable: 'no' }), /repeatable/],
      [() => pool.ping(signal), /\{ signal \}/],
      [() => new Session('127.0.0.1', 6667), /new Session takes one argument/],
      [() => new Session({ tls: new Map() }), /tls/],
      [() => new Session.Builder().set(new Map([['port', 1]])), /instance of Map/],
      [
        () => new Tablet('t', [{ name: 'id', type: TSDataType.STRING, categroy: 0 }]),
        /did you mean 'category'/,
      ],
      [() => new Session.Builder().host('127.0.0.1', 6667), /host takes one argument/],
      [() => tablet.addRow(1, [1], [2]), /addRow takes 2 arguments/],
      [() => api.quoteNode('a', 'b'), /quoteNode takes one argument/],
    ]) {
      await failure(call, { code: 'INVALID_ARGUMENT' }, words);
    }
    expect(await countOf(pool, device)).to.equal(0);
  });

  it("does not include Java's sorted flag, or a Map from another realm", async () => {
    const device = newDevice();
    await server.admin.insertTablet(rampTablet(device, 1), true);
    await server.admin.insertTablets(
      runInNewContext('new Map()').set(device, rampTablet(device, 1, 1)),
      false,
    );
    expect(await countOf(server.admin, device)).to.equal(2);
  });
});
