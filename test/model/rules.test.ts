import { expect } from 'chai';
import * as v from 'class-validator';
import fc from 'fast-check';
import { ModelError } from '../../src/core/errors.js';
import { Field, Key, Time } from '../../src/model/declare/decorators.js';
import { classOf, codecsOf } from './support.js';

const limit = fc.constantFrom(-5, -0.5, 0, 1, 3, 7.5);
const number = fc.oneof(
  limit,
  fc.integer({ min: -9, max: 9 }),
  fc.constantFrom(NaN, Infinity, -Infinity, -0, 1.25),
);
const shared = [
  () => v.IsDefined(),
  () => v.IsNotEmpty(),
  () => v.ValidateIf((row) => row.time % 2 === 0),
  () => v.IsString(),
  () => v.IsInt(),
  () => v.IsBoolean(),
];
const numberRule = fc.oneof(
  limit.map((n) => () => v.Min(n)),
  limit.map((n) => () => v.Max(n)),
  limit.map((n) => () => v.Min(n, { validateIf: (row) => row.time > 1 })),
  fc.constantFrom(
    ...shared,
    v.IsPositive,
    v.IsNegative,
    v.IsNumber,
    () => v.IsNumber({ allowNaN: true }),
    () => v.IsNumber({ maxDecimalPlaces: 1 }),
    () => v.IsDivisibleBy(2),
    () => v.IsIn([1, 3]),
  ),
);
const textRule = fc.constantFrom(
  ...shared,
  () => v.Length(1, 2),
  () => v.Matches(/^a/),
  () => v.IsIn(['a', 'bb']),
  () => v.Min(0),
);
const property = fc.oneof(
  fc.record({
    type: fc.constantFrom('DOUBLE', 'FLOAT'),
    rules: fc.array(numberRule, { maxLength: 3 }),
    value: fc.option(number),
  }),
  fc.record({
    type: fc.constant('INT32'),
    rules: fc.array(numberRule, { maxLength: 3 }),
    value: fc.option(fc.integer({ min: -9, max: 9 })),
  }),
  fc.record({
    type: fc.constant('TEXT'),
    rules: fc.array(textRule, { maxLength: 3 }),
    value: fc.option(fc.constantFrom('', 'a', 'bb', 'abc')),
  }),
);

function problemsOf(target, row) {
  const { compiled, generic, newBuffer } = codecsOf(target);
  const problems = compiled.encode(row, newBuffer());
  expect(generic.encode(row, newBuffer())).to.deep.equal(problems);
  return problems ?? [];
}

describe('class-validator rules', () => {
  it('get the verdicts and messages that validateSync gives', () => {
    const store = v.getMetadataStorage();
    fc.assert(
      fc.property(fc.array(property, { minLength: 1, maxLength: 3 }), fc.nat(3), (properties, time) => {
        const members = { time: Time('ms') };
        const row = { time };
        properties.forEach(({ type, rules, value }, at) => {
          members[`f${at}`] = Field(type, { nullable: true, rules: rules.map((rule) => rule()) });
          row[`f${at}`] = value;
        });
        const target = classOf(members);
        const problems = problemsOf(target, row);

        // A nullable field counts as @IsOptional(), unless its own rules speak of a missing value.
        properties.forEach(({ rules }, at) => {
          if (!rules.includes(shared[0]) && !rules.includes(shared[2]))
            v.IsOptional()(target.prototype, `f${at}`);
        });
        const errors = v.validateSync(Object.assign(new target(), row), { forbidUnknownValues: false });
        store.validationMetadatas.delete(target);
        expect(problems.map((problem) => problem.property)).to.have.members(
          errors.map((error) => error.property),
        );
        for (const { property: name, message } of problems) {
          const { constraints } = errors.find((error) => error.property === name);
          const repeated = properties[name.slice(1)].rules.length > Object.keys(constraints).length;
          if (!repeated) expect(Object.values(constraints)).to.include(message);
        }
      }),
      { seed: 5, numRuns: 1500 },
    );
  });

  it('hold on keys and times, with custom messages and validators', () => {
    const isEven = v.ValidateBy({ name: 'isEven', validator: { validate: (value) => value % 2 === 0 } });
    const target = classOf({
      id: [
        Key(),
        v.Length(2, 3, { message: '$property of $target needs $constraint1 to $constraint2 letters' }),
      ],
      time: [Time(), v.MinDate(new Date(10))],
      value: [Field('INT32'), isEven],
    });
    expect(problemsOf(target, { id: 'ab', time: new Date(10), value: 2 })).to.deep.equal([]);
    const problems = problemsOf(target, { id: 'a', time: new Date(9), value: 1 });
    expect(problems.map((problem) => problem.property)).to.deep.equal(['id', 'time', 'value']);
    expect(problems[0].message).to.equal('id of Sample needs 2 to 3 letters');
  });

  it('see the value before its transform, members and nested objects included', () => {
    class Point {
      @v.Min(0) x = 0;
    }
    const transform = { to: JSON.stringify, from: JSON.parse };
    const target = classOf({
      time: Time('ms'),
      levels: [Field('TEXT', { transform }), v.Max(5, { each: true })],
      point: [Field('TEXT', { transform }), v.ValidateNested()],
    });
    expect(problemsOf(target, { time: 1, levels: [1, 5], point: new Point() })).to.deep.equal([]);
    const problems = problemsOf(target, {
      time: 1,
      levels: [1, 6],
      point: Object.assign(new Point(), { x: -1 }),
    });
    expect(problems.map(({ message }) => message)).to.deep.equal([
      'each value in levels must not be greater than 5',
      'x must not be less than 0',
    ]);
  });

  it('are never skipped for being asynchronous', () => {
    const validator = { validate: async () => false };
    const marked = (target, propertyName) =>
      v.registerDecorator({ target: target.constructor, propertyName, async: true, validator });
    expect(() => codecsOf(classOf({ time: Time(), value: [Field('INT32'), marked] }))).to.throw(
      ModelError,
      /asynchronous/,
    );
    const unmarked = classOf({
      time: Time('ms'),
      value: [Field('INT32'), v.ValidateBy({ name: 'later', validator })],
    });
    expect(problemsOf(unmarked, { time: 1, value: 1 })[0].message).to.match(/asynchronous/);
  });

  it('get the verdict of validate for any result of a custom rule, under any name', async () => {
    const results = [null, undefined, 0, '', false, NaN, true, 1, 'x', []];
    const transform = { to: JSON.stringify, from: JSON.parse };
    for (const name of ['custom', 'min', 'max', 'isInt', 'isNumber', 'isPositive']) {
      for (const result of results) {
        const validator = { validate: (value) => value !== 7 || result };
        const rule = (each) =>
          v.ValidateBy({ name, constraints: [name === 'max' ? 9 : 0], validator }, { each });
        const target = classOf({
          time: Time('ms'),
          one: [Field('INT32'), rule(false)],
          many: [Field('TEXT', { transform }), rule(true)],
        });
        for (const row of [
          { time: 1, one: 7, many: [1] },
          { time: 1, one: 1, many: [1, 7] },
        ]) {
          const errors = await v.validate(Object.assign(new target(), row));
          expect(problemsOf(target, row).map(({ property }) => property)).to.deep.equal(
            errors.map(({ property }) => property),
          );
        }
      }
    }
  });

  it('refuse a row whose rule returns a thenable, alone or for one member', () => {
    const validator = { validate: (value) => value === 1 || { then: (resolve) => resolve(false) } };
    const target = classOf({
      time: Time('ms'),
      one: [Field('INT32'), v.ValidateBy({ name: 'later', validator })],
      many: [
        Field('TEXT', { transform: { to: String, from: String } }),
        v.ValidateBy({ name: 'later', validator }, { each: true }),
      ],
    });
    const problems = problemsOf(target, { time: 1, one: 2, many: [1, 2] });
    expect(problems.map(({ message }) => /asynchronous/.test(message))).to.deep.equal([true, true]);
  });

  it("are reduced to ranges when they are class-validator's own", () => {
    const rules = [v.Min(0), v.Max(9), v.IsInt(), v.IsNumber(), v.IsPositive()];
    const { model } = codecsOf(
      classOf({
        time: Time('ms'),
        n: Field('INT32', { rules }),
        below: [Field('DOUBLE'), v.IsNegative()],
        text: [Field('TEXT'), v.IsString()],
        flag: [Field('BOOLEAN'), v.IsBoolean()],
      }),
    );
    expect([model.rules.others, model.rules.ranges[0]]).to.deep.equal([
      null,
      { min: Number.MIN_VALUE, max: 9 },
    ]);
  });

  it('fail loudly when their metadata cannot be read', () => {
    const target = classOf({ time: Time(), value: Field('INT32', { rules: [v.Min(0)] }) });
    const store = globalThis.classValidatorMetadataStorage;
    try {
      for (const changed of [undefined, {}]) {
        globalThis.classValidatorMetadataStorage = changed;
        expect(() => codecsOf(target)).to.throw(ModelError, /rules that cannot be read/);
      }
    } finally {
      globalThis.classValidatorMetadataStorage = store;
    }
  });
});
