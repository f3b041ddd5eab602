import { expect } from 'chai';
import {
  ArgumentError,
  BitMap,
  InternalNode,
  MeasurementNode,
  SessionPool,
  Tablet,
  Template,
  TSDataType,
} from '../../src/session/index.js';
import { uniqueName } from '../support/names.js';
import { longDevice, newDevice, select, useServer } from './support/fixtures.js';

describe("the small members of Java's classes", () => {
  const server = useServer();
  const marks = (map: BitMap) => Array.from({ length: map.getSize() }, (_, row) => map.isMarked(row));

  it('mark and unmark the rows of a bitmap', () => {
    const map = new BitMap(3);
    expect(marks(map)).to.deep.equal([false, false, false]);
    map.markAll();
    map.unmark(1);
    expect(marks(map)).to.deep.equal([true, false, true]);
    expect(() => map.unmark(3)).to.throw(ArgumentError, /position/);
  });

  it('describe a tablet, and store its marked rows as null', async () => {
    const device = newDevice();
    const schemas = ['a', 'b'].map((name) => ({ name, type: TSDataType.INT32 }));
    const tablet = new Tablet(device, schemas, 5);
    tablet.addRow(1, [10, 11]);
    tablet.addRow(2, [20, 21]);
    expect([tablet.getRowSize(), tablet.getMaxRowNumber()]).to.deep.equal([2, 5]);
    expect(tablet.getSchemas().map(({ name, type }) => ({ name, type }))).to.deep.equal(schemas);

    tablet.initBitMaps();
    expect(tablet.bitMaps!.map(marks)).to.deep.equal([Array(5).fill(false), Array(5).fill(false)]);
    tablet.bitMaps![1]!.markAll();
    tablet.bitMaps![1]!.unmark(1);
    await server.admin.insertTablet(tablet);
    expect(await select(server.admin, `SELECT a, b FROM ${device}`)).to.deep.equal([
      [1, 10, null],
      [2, 20, 21],
    ]);
  });

  it("align a template's devices with setShareTime", async () => {
    const template = new Template(uniqueName('t'));
    template.addToTemplate(new MeasurementNode('v', TSDataType.DOUBLE));
    expect(template.isShareTime()).to.equal(false);
    template.setShareTime(true);
    expect(template.isShareTime()).to.equal(true);
    expect(() => template.setShareTime('yes' as never)).to.throw(ArgumentError, /shareTime/);

    const device = newDevice();
    await server.admin.insertRecord(newDevice(), 0, ['v'], ['1']); // Makes the database.
    await server.admin.createSchemaTemplate(template);
    await server.admin.setSchemaTemplate(template.name, device);
    await server.admin.createTimeseriesUsingSchemaTemplate([device]);
    const [shown] = await select(server.admin, `SHOW DEVICES ${device}`);
    expect(shown!.slice(0, 2)).to.deep.equal([device, 'true']);
  });

  it("delete a group's child, once", () => {
    const group = new InternalNode('group');
    const [a, b] = ['a', 'b'].map((name) => new MeasurementNode(name, TSDataType.INT32));
    group.addChild(a!);
    group.addChild(b!);
    group.deleteChild(a!);
    expect([...group.children.keys()]).to.deep.equal(['b']);
    expect(() => group.deleteChild(a!)).to.throw(ArgumentError, /no node 'a'/);
  });

  it('free the session of an unread result with closeOperationHandle', async () => {
    const pool = server.keep(
      new SessionPool({ ...server.options, maxSize: 1, fetchSize: 1, acquireTimeout: '10s' }),
    );
    const device = await longDevice(server.admin);
    const result = await pool.executeQueryStatement(`SELECT v FROM ${device}`);
    expect(pool.stats()).to.include({ borrowed: 1 });
    await result.closeOperationHandle();
    expect(await select(pool, `SELECT v FROM ${device} LIMIT 1`)).to.deep.equal([[0, 0]]);
  });
});
