import { expect } from 'chai';
import { Max } from 'class-validator';
import { Field, Key, Time, toJson } from '../../src/index.js';
import { closeClients } from '../repository/support/subjects.js';
import { failure } from '../support/outcomes.js';
import { openModel } from './support.js';

const BASE = { id: 7, time: '2024-02-29T12:00:00Z' };
const NOON = Date.UTC(2024, 1, 29, 12);

describe('parse', () => {
  let repo;
  before(async () => {
    const types = {
      on: 'BOOLEAN',
      small: 'INT32',
      large: 'INT64',
      float: 'FLOAT',
      day: 'DATE',
      blob: 'BLOB',
      note: 'TEXT',
    };
    const fields = Object.entries(types).map(([name, type]) => [name, Field(type, { optional: true })]);
    const power = Field('DOUBLE', { nullable: true, rules: [Max(100)] });
    const transform = { to: (value) => Math.round(value * 10), from: (tenths) => tenths / 10 };
    const scaled = Field('INT32', { optional: true, transform });
    const members = { id: Key('number'), time: Time(), power, scaled, ...Object.fromEntries(fields) };
    ({ repo } = await openModel('aligned', members, { push: false }));
  });
  after(closeClients);
  const timeOf = (time, options?) => repo.parse({ ...BASE, time }, options).time.getTime();
  const refusal = (value, words, options?) =>
    failure(() => repo.parse(value, options), { code: 'INVALID_ROW' }, words);

  it('reads values that come as text, from an object, JSON text or bytes', () => {
    const given = {
      ...BASE,
      id: '7',
      power: '1.5e1',
      on: 'true',
      large: '9007199254740993',
      blob: 'AP8=',
      scaled: '2.25',
    };
    for (const value of [given, JSON.stringify(given), Buffer.from(JSON.stringify(given))]) {
      expect(repo.parse(value)).to.deep.include({
        ...{ id: 7, time: new Date(NOON), power: 15, on: true, large: 9007199254740993n },
        ...{ blob: Buffer.of(0, 255), scaled: 2.25, note: undefined },
      });
    }
    expect([BASE, BASE].map(repo.parse, repo)[1].power).to.equal(null);
  });

  it('refuses what only looks like a value, and names the property', async () => {
    const numbers = [
      '',
      ' ',
      '0x10',
      '1e999',
      '1e-999',
      '1,5',
      '1_0',
      '.',
      true,
      [],
      [1],
      {},
      JSON.parse('1e999'),
    ];
    const bad = {
      ...Object.fromEntries(['power', 'small', 'large', 'id', 'scaled'].map((name) => [name, numbers])),
      time: [
        '',
        '2024-02-30',
        '2024-02-30T00:00Z',
        '2024-13-01T00:00Z',
        '2024-01-01T24:00Z',
        '2024-01-01T00:00+25',
        null,
      ],
      float: ['1e39', '1e-60'],
      day: ['2024-02-30', '', 20240101],
      on: ['', 'maybe', 2],
      blob: ['a', 'AP8=!', 5],
      note: [5, {}, '\uD800'],
    };
    const { validate } = repo.validator({ zone: 'UTC' })['~standard'];
    bad.large = [...numbers, 2 ** 53, '9223372036854775808', '1.5', '9.0072E+15'];
    bad.id = [...numbers, '9007199254740993'];
    for (const [property, values] of Object.entries(bad)) {
      for (const value of values) {
        const { issues = [] } = validate({ ...BASE, [property]: value });
        expect(
          issues.map(({ path }) => path),
          `${property}: ${value}`,
        ).to.deep.equal([[property]]);
      }
    }
    for (const value of [null, [], 5, '{', new Map()]) await refusal(value, /expected a row object/);
  });

  it('lists every fault, with those of the rules', async () => {
    const { issues } = await refusal({ ...BASE, power: '101', on: 'x' }, /Reading\.on: .*1 more/);
    expect(issues.map(({ property }) => property)).to.deep.equal(['on', 'power']);
  });

  it('refuses or drops unknown properties, and takes nothing from a prototype', async () => {
    await refusal({ ...BASE, powr: 1 }, /powr: .*did you mean 'power'/);
    const payload = JSON.stringify(BASE).replace('{', '{"__proto__":{"power":1},"constructor":1,');
    await refusal(payload, /__proto__: the model has no such property/);
    const row = repo.parse(payload, { unknown: 'ignore' });
    expect(row.power).to.equal(null);
    expect(Object.getPrototypeOf(row)).to.equal(Object.getPrototypeOf(repo.parse(BASE)));
    expect(Object.keys(toJson(JSON.parse(payload)))).to.include('__proto__');
  });

  it('needs a unit for a number as a time, and keeps its fraction', async () => {
    await refusal({ ...BASE, time: NOON / 1000 }, /timeUnit/);
    expect(timeOf(NOON / 1000 + 0.123, { timeUnit: 's' })).to.equal(NOON + 123);
    expect(timeOf(`${NOON}000000`, { timeUnit: 'ns' })).to.equal(NOON);
    await refusal({ ...BASE, time: NOON }, /wrong unit/, { timeUnit: 's' });
    await refusal({ ...BASE, time: '2024-02-29T12:00:00.0001Z' }, /finer/);
  });

  it('does not take epoch seconds for the milliseconds of a model, and uses the zone of the client', async () => {
    const members = { time: Time('ms'), power: Field('DOUBLE') };
    const { repo } = await openModel('aligned', members, { push: false, zone: '+02:00' });
    await failure(() => repo.parse({ time: NOON / 1000, power: 1 }), {}, /1970.*timeUnit/);
    expect(repo.parse({ time: '2024-02-29 14:00', power: 1 }).time).to.equal(NOON);
  });

  it('needs a zone for a local time, and a choice where the clocks change', async () => {
    const zone = 'Europe/Berlin';
    await refusal({ ...BASE, time: '2024-02-29T13:00' }, /option zone/);
    expect(timeOf('2024-02-29T13:00', { zone })).to.equal(NOON);
    expect(timeOf('2024-10-27T03:00', { zone })).to.equal(Date.parse('2024-10-27T02:00Z'));
    await refusal({ ...BASE, time: '2024-10-27T02:30' }, /occurs twice.*disambiguation/, { zone });
    await refusal({ ...BASE, time: '2024-03-31T02:30' }, /does not occur/, { zone });
    expect(timeOf('2024-10-27T02:30', { zone, disambiguation: 'earlier' })).to.equal(
      Date.parse('2024-10-27T00:30Z'),
    );
    expect(timeOf('2024-10-27T02:30', { zone, disambiguation: 'later' })).to.equal(
      Date.parse('2024-10-27T01:30Z'),
    );
  });

  it('refuses bad options by name', async () => {
    for (const options of [{ timeunit: 's' }, { timeUnit: 'h' }, { zone: 'Mars' }, { unknown: true }])
      await failure(() => repo.validator(options), { code: 'INVALID_ARGUMENT' }, /timeUnit|zone|unknown/);
  });

  it('is a Standard Schema', () => {
    const { version, validate } = repo.validator()['~standard'];
    expect(version).to.equal(1);
    expect(validate(BASE)).to.deep.equal({ value: repo.parse(BASE) });
  });
});

describe('toJson', () => {
  it('copies deeply, and spells out what JSON cannot hold', () => {
    const value = {
      list: [1n, NaN, -0, undefined],
      at: new Date(0),
      bytes: Uint8Array.of(255),
      column: Float64Array.of(1),
    };
    expect(toJson(value)).to.deep.equal({
      list: ['1', 'NaN', '-0', null],
      at: '1970-01-01T00:00:00.000Z',
      bytes: '/w==',
      column: [1],
    });
  });

  it('refuses a cycle and a promise', () => {
    const cycle = {};
    cycle.self = cycle;
    expect(() => toJson(cycle)).to.throw(/contains itself/);
    expect(() => toJson(Promise.resolve([]))).to.throw(/await/);
  });
});
