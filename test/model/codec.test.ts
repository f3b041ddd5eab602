import { expect } from 'chai';
import fc from 'fast-check';
import { Device, Field, Key, Time } from '../../src/model/declare/decorators.js';
import { validateRow } from '../../src/model/codec/generic-codec.js';
import { TIMES, VALUES } from './random-values.js';
import { classOf, codecsOf } from './support.js';

const STRANGE = fc.constantFrom(
  null,
  undefined,
  NaN,
  1.5,
  2 ** 31,
  1e39,
  2n ** 63n,
  5n,
  '',
  '\ud800',
  true,
  {},
  new Date(NaN),
);

const FIELD = fc.record({ type: fc.constantFrom(...Object.keys(VALUES)), nullable: fc.boolean() });

const scenario = fc
  .record({
    unit: fc.constantFrom(...Object.keys(TIMES)),
    precision: fc.constantFrom('ms', 'us', 'ns'),
    // Past 32 fields, and again past 64, the emitted encoder has another part.
    fields: fc
      .constantFrom(1, 1, 1, 1, 1, 1, 1, 1, 28, 60)
      .chain((minLength) => fc.array(FIELD, { minLength, maxLength: minLength + 10 })),
  })
  .chain((shape) => {
    const cells = shape.fields.map(({ type, nullable }, at) => [
      `f${at}`,
      nullable ? fc.option(VALUES[type]) : VALUES[type],
    ]);
    const row = fc.record({
      site: fc.constantFrom('a', 'b'),
      no: fc.nat(2),
      time: TIMES[shape.unit],
      ...Object.fromEntries(cells),
    });
    return fc.record({ shape: fc.constant(shape), rows: fc.array(row, { minLength: 1, maxLength: 8 }) });
  });

function codecsFor({ unit, precision, fields }) {
  const members = Object.fromEntries(
    fields.map(({ type, nullable }, at) => [`f${at}`, Field(type, { nullable })]),
  );
  return codecsOf(
    classOf({ site: Key(), no: Key('number'), time: Time(unit === 'date' ? undefined : unit), ...members }),
    precision,
  );
}

function captured(buffer) {
  const { words, flags, nullWord, nullWords } = buffer.model.layout;
  const used = (nullWord + nullWords) * 4 + flags.length;
  return Array.from({ length: buffer.length }, (_, row) => [
    buffer.storedRow(row),
    Buffer.from(buffer.u8.subarray(row * words * 4, row * words * 4 + used)).toString('hex'),
  ]);
}

/** The columns that a server would send for a buffer's rows. */
function columnsOf(buffer) {
  const rows = Array.from({ length: buffer.length }, (_, row) => buffer.storedRow(row));
  const cell = (type, value) =>
    type === 'DATE' ? Number(value?.replaceAll('-', '')) : type === 'BOOLEAN' ? Number(value) : value;
  const columns = buffer.model.definition.fields.map(({ type }, at) => ({
    values: rows.map(({ values }) => cell(type, values[at])),
    nulls: Uint8Array.from(rows, ({ values }) => values[at] === null),
  }));
  return { rows, columns, times: BigInt64Array.from(rows, ({ ticks }) => ticks) };
}

describe('the emitted and the generic codec', () => {
  it('give identical bytes, and give back the rows that went in', () => {
    fc.assert(
      fc.property(scenario, ({ shape, rows }) => {
        const { compiled, generic, newBuffer } = codecsFor(shape);
        const [one, other] = [newBuffer(), newBuffer()];
        for (const row of rows)
          expect([compiled.encode(row, one), generic.encode(row, other)]).to.deep.equal([
            undefined,
            undefined,
          ]);
        expect(captured(one)).to.deep.equal(captured(other));

        const result = columnsOf(one);
        for (const codec of [compiled, generic]) {
          const out = [];
          result.rows.forEach(({ keys }, at) =>
            codec.hydrate(keys, result.times, result.columns, at, at + 1, out),
          );
          expect(out.map((row) => ({ ...row }))).to.deep.equal(rows.map((row) => ({ ...row })));
        }
      }),
      { seed: 3, numRuns: 150 },
    );
  });

  it('give the same verdict on any value, and keep nothing of a bad row', () => {
    fc.assert(
      fc.property(scenario, fc.nat(), STRANGE, ({ shape, rows }, place, value) => {
        const { compiled, generic, newBuffer, model } = codecsFor(shape);
        const properties = Object.keys(rows[0]);
        const odd = { ...rows[0], [properties[place % properties.length]]: value };
        const [one, other, validated] = [newBuffer(), newBuffer(), newBuffer()];
        for (const row of [odd, ...rows]) {
          const verdict = validateRow(model, row, validated);
          expect([compiled.encode(row, one), generic.encode(row, other)]).to.deep.equal([verdict, verdict]);
        }
        expect([captured(one), captured(other)]).to.deep.equal([captured(validated), captured(validated)]);
      }),
      { seed: 4, numRuns: 400 },
    );
  });

  for (const [type, value, message] of [
    ['DOUBLE', '1', /expected a number, got a string/],
    ['DOUBLE', undefined, /missing/],
    ['FLOAT', 1e39, /too large for FLOAT/],
    ['INT32', 2 ** 31, /outside the range of INT32/],
    ['INT32', 0.5, /whole number/],
    ['INT64', 2n ** 63n, /outside the range of INT64/],
    ['INT64', 2 ** 53, /use a bigint/],
    ['BOOLEAN', 0, /expected a boolean/],
    ['DATE', '2023-02-29', /real day/],
    ['DATE', new Date(0), /'YYYY-MM-DD' string, got a Date/],
    ['TIMESTAMP', new Date(NaN), /an invalid Date/],
    ['TEXT', 'a\udc00', /surrogate/],
    ['BLOB', [1], /Uint8Array/],
  ]) {
    it(`refuse a ${type} that is ${message.source}`, () => {
      const { compiled, newBuffer } = codecsOf(classOf({ time: Time('ms'), value: Field(type) }));
      const [problem, ...others] = compiled.encode({ time: 1, value }, newBuffer());
      expect(problem.property).to.equal('value');
      expect(problem.message).to.match(message);
      expect(others).to.deep.equal([]);
    });
  }

  it('list every fault of a row, a missing key and an invalid Date among them', () => {
    const { compiled, newBuffer } = codecsOf(classOf({ id: Key(), time: Time(), value: Field('DOUBLE') }));
    const problems = compiled.encode({ time: new Date(NaN), value: null }, newBuffer());
    expect(problems.map(({ property }) => property)).to.deep.equal(['id', 'time', 'value']);
    expect(compiled.encode(null, newBuffer())[0].message).to.equal('expected a row object, got null');
  });

  it('validate the rows of a model with hundreds of fields, and what is no row', () => {
    const names = Array.from({ length: 200 }, (_, at) => `f${at}`);
    const each = (value) => Object.fromEntries(names.map((name, at) => [name, value(at)]));
    const { compiled, generic, newBuffer } = codecsOf(
      classOf({ time: Time('ms'), ...each(() => Field('DOUBLE')) }),
    );
    const row = { time: 1, ...each((at) => at / 2) };
    for (const { encode, restore } of [compiled, generic]) {
      const buffer = newBuffer();
      const faults = [null, 7, { ...row, f150: '1' }, row].map(
        (given) => encode(given, buffer)?.[0].property,
      );
      expect(faults).to.deep.equal(['', '', 'f150', undefined]);
      expect({ ...restore(buffer.storedRow(0)) }).to.deep.equal(row);
    }
  });

  it('treat a hostile property name as a name', () => {
    const name = "'] = globalThis.breach = 1; //\u2028`${1}`\\";
    const { compiled, newBuffer } = codecsOf(
      classOf({ time: Time('ms'), [name]: Field('INT32', { name: 'x' }) }),
    );
    const buffer = newBuffer();
    compiled.encode({ time: 1, [name]: 7 }, buffer);
    const { times, columns } = columnsOf(buffer);
    const out = [];
    compiled.hydrate([], times, columns, 0, 1, out);
    expect({ ...out[0] }).to.deep.equal({ time: 1, [name]: 7 });
    expect(globalThis).not.to.have.property('breach');
  });

  it('run the constructor of a class that has state of its own', () => {
    @Device('root.db.stateful')
    class Stateful {
      #factor = 2;
      @Time('ms') time;
      @Field('INT32') value;
      get doubled() {
        return this.value * this.#factor;
      }
    }
    const { compiled, generic } = codecsOf(Stateful);
    for (const codec of [compiled, generic]) {
      const out = [];
      codec.hydrate([], BigInt64Array.of(1n), [{ values: Int32Array.of(21), nulls: null }], 0, 1, out);
      expect(out[0]).to.be.instanceOf(Stateful).and.have.property('doubled', 42);
    }
  });
});
