// Long arrays reach their tablets in two ways. The way through records is checked against the server elsewhere.
import { expect } from 'chai';
import fc from 'fast-check';
import { dialectOf } from '../../src/dialect/dialect.js';
import { Field, Key, Time } from '../../src/index.js';
import { byDevice, countedByDevice } from '../../src/repository/tablets/device-rows.js';
import { OpenTablets } from '../../src/repository/tablets/open-tablets.js';
import { rowRequests } from '../../src/repository/tablets/row-requests.js';
import { TabletShape } from '../../src/repository/tablets/tablet-shape.js';
import { selectRows } from '../../src/wire/tablet-rows.js';
import { VALUES } from '../model/random-values.js';
import { classOf, codecsOf } from '../model/support.js';

const NUMBERS = {
  ...VALUES,
  FLOAT: fc.float({ noNaN: true, noDefaultInfinity: true }),
  DOUBLE: fc.double({ noNaN: true }),
};
const TYPE = fc.constantFrom('BOOLEAN', 'INT32', 'INT64', 'FLOAT', 'DOUBLE', 'DATE', 'TIMESTAMP');

const scenario = fc
  .record({
    types: fc.oneof(fc.array(TYPE, { maxLength: 8 }), fc.array(TYPE, { minLength: 31, maxLength: 31 })),
    place: fc.constantFrom('root.db.samples', { database: 'db', table: 'samples' }),
    precision: fc.constantFrom('ms', 'us'),
    usesDates: fc.boolean(),
    pace: fc.record({
      requestBytes: fc.integer({ min: 100, max: 6000 }),
      lanes: fc.integer({ min: 1, max: 4 }),
    }),
  })
  .chain((setting) => {
    const cells = Object.fromEntries(setting.types.map((type, at) => [`f${at}`, fc.option(NUMBERS[type])]));
    const row = fc.record({ id: fc.constantFrom('a', 'bb', '温'), step: fc.nat(2 ** 33), ...cells });
    return fc.tuple(fc.constant(setting), fc.array(row, { minLength: 1, maxLength: 40, size: 'max' }));
  });

function subject({ types, place, precision, usesDates }) {
  const fields = Object.fromEntries(types.map((type, at) => [`f${at}`, Field(type, { nullable: true })]));
  const members = {
    id: Key(),
    time: Time(usesDates ? undefined : 'ms'),
    ...fields,
    step: Field('DOUBLE', { nullable: true }),
  };
  const { model, compiled, newBuffer } = codecsOf(classOf(members, place), precision);
  const shape = new TabletShape({ ...model, dialect: dialectOf(model.definition) });

  /** The requests, or the position of the row at which the emitted code stopped. */
  function spread(rows, pace, afterCheck = () => {}) {
    const [buffer, deviceOf] = [newBuffer(), new Int32Array(rows.length)];
    expect(compiled.check(rows, 0, rows.length, buffer, deviceOf)).to.equal(rows.length);
    afterCheck();
    const tablets = new OpenTablets(shape, buffer.deviceKeys.length);
    for (const plan of rowRequests(shape, buffer, countedByDevice(shape, buffer, [], deviceOf), pace))
      tablets.add(plan);
    const end = compiled.spread(rows, 0, rows.length, buffer, deviceOf, tablets);
    return end < rows.length ? end : tablets.requests();
  }
  function throughRecords(rows, pace) {
    const buffer = newBuffer();
    for (const row of rows) compiled.encode(row, buffer);
    return [...rowRequests(shape, buffer, byDevice(shape, buffer, []), pace)];
  }
  return { spread, throughRecords };
}

/** Copying a tablet's rows leaves out bitmaps in which nothing is set, which one way sends and the other does not. */
function contentOf(requests) {
  return requests.map((request) => [
    request.lane,
    request.build().tablets.map((tablet) => {
      const [{ timestamps, values }] = selectRows(tablet, [[...Array(tablet.rowCount).keys()]]);
      return [tablet.target, tablet.device, Buffer.concat([timestamps, values]).toString('hex')];
    }),
  ]);
}

describe('rows that are written straight into their tablets', () => {
  for (const [order, timeAfter] of Object.entries({
    'in order': (before, step) => before + step,
    shuffled: (_, step) => step - 2 ** 32,
    'with few different times': (_, step) => step % 4,
  })) {
    it(`give the requests that their records give, ${order}`, () => {
      const property = fc.property(scenario, ([setting, given]) => {
        let millis = -(2 ** 34);
        const rows = given.map((row) => ({ ...row, time: (millis = timeAfter(millis, row.step)) }));
        if (setting.usesDates) for (const row of rows) row.time = new Date(row.time);
        const { spread, throughRecords } = subject(setting);
        expect(contentOf(spread(rows, setting.pace))).to.deep.equal(
          contentOf(throughRecords(rows, setting.pace)),
        );
      });
      fc.assert(property, { seed: 8, numRuns: 150, endOnFailure: true });
    });
  }

  const { spread } = subject({ types: [], place: 'root.db.samples', precision: 'ms', usesDates: false });
  for (const [name, change] of Object.entries({
    'without any value': { step: null },
    'that has gone wrong since its check': { step: '1' },
    'that has changed its device since': { id: 'b' },
  })) {
    it(`stop at one ${name}`, () => {
      const rows = [1, 2, 3].map((time) => ({ id: 'a', time, step: 1 }));
      expect(spread(rows, { requestBytes: 1000, lanes: 1 }, () => Object.assign(rows[1], change))).to.equal(
        1,
      );
    });
  }
});
