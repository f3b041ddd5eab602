import { expect } from 'chai';
import { QueryError } from '../../src/index.js';
import { failure } from '../support/outcomes.js';
import { BOTH_MODELS, sentDuring, useModel } from './support/places.js';
import { hour, Turbine } from './support/turbines.js';

const count = (a: any) => ({ rows: a.count() });
const day = (query: any) => query.range(hour(0), hour(24));
const circular: any = {};
circular.NOT = circular;

const doubling = Array.from({ length: 60 }).reduce((half) => ({ OR: [half, half] }), {});
const many = (length: number) => Array.from({ length }, (_, id) => ({ id }));

const REFUSED: [what: string, build: (query: any) => any, message: RegExp][] = [
  ['an unknown property', (q) => q.where({ powr: 1 }), /Turbine, where: there is no property 'powr'/],
  ['an inherited name', (q) => q.select('constructor'), /no property 'constructor'/],
  ['an undefined filter', (q) => q.where({ farm: undefined }), /Turbine.farm: the filter is undefined/],
  ['an undefined operand', (q) => q.where({ power: { gt: undefined } }), /the filter is undefined/],
  ['undefined for the whole filter', (q) => q.where(undefined), /expected a filter/],
  ['undefined among alternatives', (q) => q.where({ OR: [undefined] }), /expected a filter/],
  ['a Map for a filter', (q) => q.where(new Map([['farm', 'north']])), /expected a filter/],
  ['a filter without an operator', (q) => q.where({ power: {} }), /has no operator/],
  ['an unknown operator', (q) => q.where({ power: { above: 1 } }), /no operator 'above'/],
  ['a value of another type', (q) => q.where({ power: '1' }), /expected a number, got a string/],
  ['a bare array', (q) => q.where({ farm: ['north'] }), /expected a string, got an array/],
  ['NaN', (q) => q.where({ power: NaN }), /NaN cannot be compared/],
  ['null in a list', (q) => q.where({ fault: { in: [null] } }), /a list holds null/],
  ['null for a bound', (q) => q.where({ power: { lt: null } }), /only eq and ne take null/],
  ['like on a number', (q) => q.where({ power: { like: '1%' } }), /for text only/],
  ['a stray backslash in like', (q) => q.where({ fault: { like: 'a\\' } }), /a backslash must come before/],
  ['a broken regular expression', (q) => q.where({ fault: { regexp: '(' } }), /not a valid/],
  ['a filter that contains itself', (q) => q.where(circular), /nested more than 64 deep/],
  ['a filter that doubles at each level', (q) => q.where(doubling), /more than 20000 tests/],
  ['too many alternatives', (q) => q.where({ OR: many(10_001) }), /more than 20000 tests/],
  [
    'too many tests over several calls',
    (q) => [1, 2, 3].reduce((all) => all.where({ OR: many(7000) }), q),
    /more than 20000/,
  ],
  ['too long a list', (q) => q.where({ id: { in: new Array(2 ** 31) } }), /more than 1000000 values/],
  ['a misspelt property', (q) => q.where({ Power: 1 }), /did you mean 'power'/],
  ['a promise for a filter', (q) => q.where(Promise.resolve({ id: 1 })), /await missing/],
  ['a thenable for a filter', (q) => q.where({ AND: [{ then() {} }] }), /await missing/],
  ['a function for a filter', (q) => q.where(() => false), /got a function/],
  ['an array for a filter', (q) => q.where([]), /got an array/],
  ['a query for a filter', (q) => q.where({ AND: [q] }), /expected a filter/],
  ['a symbol for a key', (q) => q.where({ [Symbol('or')]: [{ id: 1 }] }), /text for keys/],
  ['a symbol for an operator', (q) => q.where({ id: { gt: 0, [Symbol('lt')]: 2 } }), /expected a number/],
  ['an inherited unknown key', (q) => q.where(Object.create({ powr: 1 })), /no property 'powr'/],
  ['a second filter', (q) => q.where({ id: 1 }, { farm: 'north' }), /where takes one argument/],
  ['a zone as a third end', (q) => q.range(0, 1, 'UTC'), /range takes 2 arguments/],
  ['an offset in limit', (q) => q.limit(10, 20), /limit takes one argument/],
  ['a second sort key', (q) => q.orderBy('id', 'asc', 'time'), /orderBy takes 2 arguments/],
  ['a second field to sum', (q) => q.aggregate((a: any) => ({ x: a.sum('power', 'rpm') })), /sum takes one/],
  ['an async aggregate function', (q) => q.aggregate(async (a: any) => count(a)), /must not be async/],
  ['text for a flag', (q) => q.window({ count: 2, keepPartial: 'false' }), /true or false/],
  ['a Map for options', (q) => day(q).window('1h', new Map([['step', '1m']])), /plain data/],
  [
    'a pattern that only backtracking can match',
    (q) => q.where({ fault: { regexp: /(a+)+\1/ } }),
    /back-reference/,
  ],
  [
    'a pattern that is slow to compile',
    (q) => q.where({ fault: { regexp: '\\p{L}+'.repeat(200) } }),
    /Unicode properties/,
  ],
  ['too long a pattern', (q) => q.where({ fault: { like: '%a'.repeat(6000) } }), /longer than 10000/],
  ['a reversed range', (q) => q.range(hour(2), hour(1)), /ends before it starts/],
  ['an undefined end', (q) => q.range(hour(2)), /Use null to leave it open/],
  ['an invalid Date', (q) => q.range(new Date(NaN), null), /got an invalid Date/],
  ['text without an offset', (q) => q.range('2024-01-01T00:00', null), /has no offset/],
  ['a day that does not exist', (q) => q.where({ time: '2023-02-29T00:00Z' }), /no real ISO time/],
  ['a bad direction', (q) => q.orderBy('time', 'DESC; DROP'), /'asc' or 'desc'/],
  ['a fractional limit', (q) => q.limit(1.5), /whole number/],
  ['grouping by the time', (q) => q.groupBy('time'), /use window/],
  [
    'row windows grouped by a field',
    (q) => q.groupBy('farm', 'id', 'fault').window({ count: 2 }),
    /variation: 'fault'/,
  ],
  ['a fraction above 1', (q) => q.aggregate((a: any) => ({ x: a.percentile('power', 95) })), /from 0 to 1/],
  ['NaN as a fraction', (q) => q.aggregate((a: any) => ({ x: a.percentile('power', NaN) })), /from 0 to 1/],
  ['no fraction', (q) => q.aggregate((a: any) => ({ x: a.percentile('power') })), /from 0 to 1/],
  [
    'approximate as text',
    (q) => q.aggregate((a: any) => ({ x: a.median('power', { approximate: 'yes' }) })),
    /true or false/,
  ],
  ['a negative gap', (q) => q.aggregate((a: any) => ({ x: a.timeIn({}, { maxGap: -1 }) })), /maxGap/],
  ['an integral without per', (q) => q.aggregate((a: any) => ({ x: a.integral('power') })), /per must be/],
  [
    'an unknown method',
    (q) => q.aggregate((a: any) => ({ x: a.timeWeightedAvg('power', { method: 'cubic' }) })),
    /method is/,
  ],
  [
    'a method for a counter',
    (q) => q.aggregate((a: any) => ({ x: a.rate('power', { method: 'linear' }) })),
    /method/,
  ],
  ['the increase of text', (q) => q.aggregate((a: any) => ({ x: a.increase('fault') })), /is for numbers/],
  ['an unknown alignment', (q) => q.window('1h', { align: 'start' }), /align is 'clock'/],
  ['lookBack with a line', (q) => q.window('1h').fill('linear', { lookBack: '1d' }), /only 'previous'/],
  ['a negative lookBack', (q) => q.window('1h').fill('previous', { lookBack: -5 }), /lookBack must be/],
  ['a summary after a limit', (q) => q.limit(1).aggregate(count), /put them after it/],
  ['the mean of text', (q) => q.aggregate((a: any) => ({ x: a.avg('fault') })), /avg is for numbers/],
  ['something that is no aggregate', (q) => q.aggregate(() => ({ x: 'count(*)' })), /expected an aggregate/],
  ['a name that is taken', (q) => q.groupBy('farm').aggregate((a: any) => ({ farm: a.count() })), /is taken/],
  ['having on a field', (q) => q.aggregate(count).having({ power: 1 }), /no property 'power'/],
  ['a bad duration', (q) => day(q).window('1 hour'), /the size must be/],
  ['a window of no length', (q) => day(q).window(0), /the size must be/],
  ['a window without a range', (q) => q.window('1h').aggregate(count), /needs a start and an end/],
  ['a window with an open range', (q) => q.range(hour(0), null).window('1h'), /needs a start and an end/],
  ['an absurd number of windows', (q) => day(q).window('1ms'), /more than 1000000 windows/],
  ['an absurd overlap', (q) => day(q).window('12h', { step: '1s' }), /overlap too much/],
  ['an unknown zone', (q) => day(q).window('1d', { zone: 'Mars/Olympus' }), /no time zone/],
  ['a misspelt option', (q) => day(q).window('1d', { timezone: 'UTC' }), /no option 'timezone'/],
  ['fill without windows', (q) => q.aggregate(count).fill('previous'), /only windows on the clock/],
  [
    'a fill value that suits nothing',
    (q) => day(q).window('1h').aggregate(count).fill({ value: '' }),
    /no aggregate/,
  ],
  [
    'session windows over several devices',
    (q) => q.groupBy('farm').window({ session: '1h' }),
    /groupBy\('id'\)/,
  ],
  [
    'runs in overlapping windows',
    (q) =>
      day(q)
        .window('2h', { step: '1h' })
        .aggregate((a: any) => ({ runs: a.countRuns({ power: 0 }) })),
    /windows that overlap/,
  ],
];

for (const place of BOTH_MODELS) {
  describe(`a query that is refused before anything is sent (${place})`, () => {
    const turbines = useModel(Turbine, place);

    for (const [what, build, message] of REFUSED) {
      it(`has ${what}`, async () => {
        const sent = await sentDuring(turbines.db, async () => {
          const error = await failure(() => build(turbines.query()).all());
          expect(error).to.be.instanceOf(QueryError);
          expect(error.message).to.match(message);
        });
        expect(sent).to.deep.equal([]);
      });
    }
  });
}
