import { expect } from 'chai';
import { Field, ValidationError } from '../../src/index.js';
import { dialectOf } from '../../src/dialect/dialect.js';
import { resolveModel, withCodec } from '../../src/model/resolve-model.js';
import { insertArray } from '../../src/repository/insert/insert-array.js';
import { WriteTarget } from '../../src/repository/queue/write-target.js';
import { sharedServer } from '../support/servers.js';
import {
  BOTH_MODELS,
  closeClients,
  modelOf,
  numbered,
  open,
  simpleMembers,
  totalsOf,
} from './support/subjects.js';

/** Opens a model as in a runtime that forbids making code from text. */
async function openGeneric(model) {
  await sharedServer();
  let refusals = 0;
  const real = Function;
  globalThis.Function = new Proxy(real, {
    construct() {
      refusals++;
      throw new EvalError('Code generation from strings disallowed for this context');
    },
  });
  const subject = await open(model).finally(() => (globalThis.Function = real));
  expect(refusals).to.be.above(0);
  return subject;
}

for (const storage of BOTH_MODELS) {
  describe(`insert into a ${storage} model`, () => {
    afterEach(closeClients);

    it('keeps the order of a long array, whatever its devices and nulls', async () => {
      const { repo, totals } = await open(modelOf(storage, simpleMembers()));
      const right = numbered(300_000, { devices: 7 });
      const outdated = right.map((row) => ({ ...row, value: -1 })).reverse();
      const blank = right.slice(0, 1000).map((row) => ({ ...row, value: null }));
      await repo.insert([...outdated, ...right, ...blank]);
      expect(await totals()).to.deep.equal(totalsOf(300_000));
    });

    it('validates all of an array that is larger than its buffer, and then sends it in order', async () => {
      const members = { ...simpleMembers(), note: Field('TEXT', { nullable: true }) };
      const { Reading, pool, totals, stored } = await open(modelOf(storage, members));
      const model = withCodec(resolveModel(Reading), 'ms');
      const target = new WriteTarget(
        { ...model, dialect: dialectOf(model.definition), executor: pool },
        { maxFrameSize: 2 ** 24, maxLanes: 2 },
      );
      const insert = (rows) => insertArray(target, rows, undefined, 600_000);
      const right = numbered(40_000).map((row) => ({ ...row, note: `é${row.time}` }));
      const late = { id: 'late', time: 40_000, value: 40_000, note: null };
      const rows = [...right.map((row) => ({ ...row, value: -1 })), ...right, late];

      const error = await insert([...rows, { ...late, value: '1' }]).catch((error) => error);
      expect(error.message).to.match(/row 80001, value: .*Nothing was written/);
      expect(await totals()).to.deep.equal({ count: 0, sum: 0 });

      expect(await insert(rows)).to.equal(80_001);
      expect(await totals()).to.deep.equal(totalsOf(40_001));
      expect(await stored('note', 'time = 39999')).to.deep.equal([['d0', 39_999n, 'é39999']]);
    });

    it('keeps each row of a long shuffled array together, and the later of two with one time', async () => {
      const others = {
        flag: Field('BOOLEAN'),
        small: Field('INT32', { nullable: true }),
        big: Field('INT64'),
      };
      const { repo, stored, totals } = await open(modelOf(storage, { ...simpleMembers(), ...others }));
      const right = numbered(300_000, { devices: 7 }).map((row) => {
        const { time } = row;
        return { ...row, flag: time % 3 === 0, small: time % 5 ? -time : null, big: BigInt(time) << 35n };
      });
      const shuffled = right.map((_, at) => right[(at * 104_729) % right.length]);
      await repo.insert(shuffled.flatMap((row, at) => (at % 9 ? [row] : [{ ...row, value: -1 }, row])));
      expect(await totals()).to.deep.equal(totalsOf(300_000));
      const expected = right.slice(150_000, 153_000).sort((a, b) => a.id.localeCompare(b.id));
      expect(await stored('value, flag, small, big', 'time >= 150000 AND time < 153000')).to.deep.equal(
        expected.map(({ id, time, value, flag, small, big }) => [id, BigInt(time), value, flag, small, big]),
      );
    });

    it('stores each type of a long array, with nulls, a NaN and a device that fills several requests', async () => {
      const types = { a: 'BOOLEAN', b: 'INT32', c: 'INT64', d: 'FLOAT', e: 'DATE', f: 'TIMESTAMP' };
      const others = Object.entries(types).map(([name, type]) => [name, Field(type, { nullable: true })]);
      const model = modelOf(storage, { ...simpleMembers(), ...Object.fromEntries(others) });
      const { repo, totals, stored } = await open(model);
      const rows = numbered(260_000).map(({ time, value }) => ({
        id: `d${time % 4 && time % 9}`,
        time,
        value,
        a: time % 2 === 0,
        b: time % 5 ? -time : null,
        c: BigInt(time) << 40n,
        d: time === 259_999 ? NaN : time / 2,
        e: time % 7 ? null : '2024-02-29',
        f: new Date(time),
      }));
      await repo.insert(rows);
      expect(await totals()).to.deep.equal(totalsOf(260_000));
      for (const { id, time, a, b, c, d, e } of [0, 7, 100_005, 200_004, 259_999].map((at) => rows[at])) {
        expect(await stored('a, b, c, d, e, f', `time = ${time}`)).to.deep.equal([
          [id, BigInt(time), a, b, c, d, e, BigInt(time)],
        ]);
      }
    });
  });
}

describe('insert', () => {
  afterEach(closeClients);

  it('checks and stores a long array with the generic codec', async () => {
    const members = { ...simpleMembers(), n: Field('INT32'), note: Field('TEXT', { nullable: true }) };
    const { repo, totals, stored } = await openGeneric(modelOf('aligned', members));
    const rows = numbered(350_000).map((row, at) => ({ ...row, n: -at, note: at % 3 ? null : `é${at}` }));
    const error = await repo.insert(rows.with(340_000, { ...rows[0], n: 0.5 })).catch((error) => error);
    expect(error).to.be.instanceOf(ValidationError);
    expect(error.message).to.match(/row 340000, n: .*whole number.*Nothing was written/);
    expect(await totals()).to.deep.equal({ count: 0, sum: 0 });

    await repo.insert(rows);
    expect(await totals()).to.deep.equal(totalsOf(350_000));
    for (const { id, time, n, note } of [1, 511, 513, 349_998].map((at) => rows[at])) {
      expect(await stored('n, note', `time = ${time}`)).to.deep.equal([[id, BigInt(time), n, note]]);
    }
  });

  it('reads each row of a long array once', async () => {
    let calls = 0;
    const transform = { to: (value) => (calls++, value), from: (value) => value };
    const { repo, totals } = await open(
      modelOf('aligned', { ...simpleMembers(), value: Field('DOUBLE', { transform }) }),
    );
    await repo.insert(numbered(620_000));
    expect(calls).to.equal(620_000);
    expect(await totals()).to.deep.equal(totalsOf(620_000));
  });
});
