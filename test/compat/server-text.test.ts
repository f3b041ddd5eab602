import { expect } from 'chai';
import { SERVER_TEXT } from '../../src/core/server/server-text.js';
import { Pools } from '../../src/client/pools.js';
import { tableWrites } from '../../src/dialect/table/writes.js';
import { encodeTablet } from '../../src/wire/tablet-encoder.js';
import { TABLE } from '../quirks/table-reproductions.js';
import { TREE } from '../quirks/tree-reproductions.js';
import { hasSystemPrivilege, type Storage, useServer } from '../schema/support/place.js';
import { uniqueName } from '../support/names.js';
import { failure } from '../support/outcomes.js';
import { rowsOf } from './support.js';

type Name = keyof typeof SERVER_TEXT;

/** Statements that a server refuses with that text, where device `a` has one aligned INT32 `power`. */
const REFUSED: [Name, Storage, string][] = [
  ['noDatabase', 'table', 'SHOW TABLES FROM $name'],
  ['noTemplate', 'plain', 'SHOW NODES IN DEVICE TEMPLATE $name'],
  ['noTemplate', 'plain', 'SHOW PATHS SET DEVICE TEMPLATE $name'],
  ['templateNotSet', 'plain', 'CREATE TIMESERIES USING DEVICE TEMPLATE ON $path.b'],
  ['noSeries', 'plain', 'ALTER TIMESERIES $path.a.rpm ADD TAGS a=b'],
  ['wrongTimeOrType', 'plain', 'INSERT INTO $path.a(time, power) ALIGNED VALUES (10000000000001, 1)'],
];

/** Messages that no known statement gets from a healthy server. */
const UNPROVOKED: [Name, string][] = [
  ['transient', "can't connect to node TEndPoint(ip:127.0.0.1, port:10730)"],
  ['noQueryMemory', 'There is not enough memory to execute current fragment instance'],
  ['noSeriesInTemplate', "This path doesn't represent a measurement"],
  ['failedMerge', 'Index 1 out of bounds for length 1'],
  // A server says this only once it has met the fault so often that the JVM has compiled the path.
  ['tooManyGroups', 'IoTDB at 127.0.0.1:6667 answered 301.'],
  ['splitDevice', 'IoTDB at 127.0.0.1:6667 answered 301.'],
];

describe("the matches on the server's text", () => {
  const server = useServer();
  const tested = new Set<Name>();

  function matches(name: Name, what: string, text: () => Promise<string>) {
    tested.add(name);
    it(`${name} matches ${what}`, async () => void expect(await text()).to.match(SERVER_TEXT[name]));
  }

  async function seeded(storage: Storage, options?: object) {
    const place = server.place(storage);
    await place.seed({ power: 'INT32' }, rowsOf('a', 1), options);
    return place;
  }

  for (const [name, storage, sql] of REFUSED) {
    matches(name, `the answer to ${sql}`, async () => {
      const { path, kind } = await seeded(storage);
      return (
        await failure(server.sql(sql.replace('$path', path).replace('$name', uniqueName('none')), kind))
      ).message;
    });
  }

  for (const [name, text] of UNPROVOKED) matches(name, 'a sample', async () => text);

  matches('wrongValueType', 'the answer to a tablet of another type', async () => {
    const { repository } = await (await seeded('template')).open({ power: 'DOUBLE' });
    return (await failure(repository.insert(rowsOf('a', 2)))).message;
  });

  matches('wrongValueType', "the answer to a table's tablet of another type", async () => {
    const place = await seeded('table');
    const definition = place.definition({ power: 'DOUBLE' });
    const schema = tableWrites.tabletSchema(definition, definition.fields, []);
    const tablet = encodeTablet(place.name, schema, 1, [2n], [{ cells: [2.5] }, { cells: ['a'] }]);
    return (await failure(server.pools.table.insertEncodedTablets([tablet]))).message;
  });

  tested.add('wrongAlignment');
  for (const aligned of [true, false]) {
    it(`wrongAlignment matches any refusal of a series that is unlike its device (aligned: ${aligned})`, async () => {
      const { path } = await seeded('plain', { aligned });
      const sql = aligned
        ? `CREATE TIMESERIES ${path}.a.rpm INT32`
        : `CREATE ALIGNED TIMESERIES ${path}.a(rpm INT32)`;
      // Some versions give the series its device's alignment instead.
      const refusal = await server.sql(sql).then(
        () => undefined,
        ({ message }) => message,
      );
      if (refusal) expect(refusal).to.match(SERVER_TEXT.wrongAlignment);
      else expect(await server.sql(`SHOW TIMESERIES ${path}.a.rpm`)).to.have.length(1);
    });
  }

  tested.add('adminOnly');
  it('adminOnly matches the refusal of a template, unless a privilege would allow it', async () => {
    const pools = new Pools({ url: await server.user('READ', `${server.place('plain').path}.**`) });
    server.closeLater(pools);
    const { message } = await failure(
      pools.tree.queryRows(`CREATE DEVICE TEMPLATE ${uniqueName('none')} (a INT32)`),
    );
    expect(SERVER_TEXT.adminOnly.test(message), message).to.equal(!(await hasSystemPrivilege()));
  });

  // This one needs a server of its own: test/session/query-memory.test.ts.
  tested.add('queryMemoryTaken');

  tested.add('readFromMemory').add('readFromFiles');
  it('readFromMemory and readFromFiles tell whether rows are flushed', async () => {
    const { path, database } = await seeded('table');
    const sources = async () => {
      const report = (
        await server.sql(`EXPLAIN ANALYZE VERBOSE SELECT count(*) FROM ${path}`, 'table')
      ).join();
      return [SERVER_TEXT.readFromMemory.test(report), SERVER_TEXT.readFromFiles.test(report)];
    };
    expect(await sources()).to.eql([true, false]);
    await server.sql(`FLUSH ${database}`, 'table');
    expect(await sources()).to.eql([false, true]);
  });

  it('are all tested, here or by the reproduction of a quirk', () => {
    const reproduced = Object.values({ ...TREE, ...TABLE }).map(({ wrong }) => wrong);
    const untested = Object.entries(SERVER_TEXT).filter(
      ([name, text]) => !tested.has(name as Name) && !reproduced.includes(text),
    );
    expect(untested).to.eql([]);
  });
});
