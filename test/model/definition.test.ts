import { expect } from 'chai';
import { Attribute, connect, Device, Field, Key, ModelError, Time } from '../../src/index.js';
import { inNamespace } from '../../src/dialect/namespace.js';
import { resolveModel } from '../../src/model/resolve-model.js';
import { classOf } from './support.js';

const base = () => ({ time: Time(), value: Field('DOUBLE') });
const TABLE = { database: 'Wind', table: 'Turbines' };
const definitionOf = (target) => resolveModel(target).definition;

describe('a model', () => {
  // Users' data lies under these names, so they may never change.
  it('maps to the same paths, templates and tables in every release', () => {
    const storageOf = (...device) => definitionOf(classOf(base(), ...device)).storage;
    expect(storageOf('root.wind.turbines')).to.deep.equal({
      kind: 'tree',
      path: ['root', 'wind', 'turbines'],
      database: ['root', 'wind'],
      template: 'wind_turbines',
      aligned: true,
    });
    expect(storageOf('root.a_b.c').template).to.equal('a_b_c_6769bfc9');
    expect(storageOf('root.a.b_c').template).to.equal('a_b_c_72502d35');
    const table = definitionOf(classOf({ farmId: Key(), time: Time(), meanPower: Field('DOUBLE') }, TABLE));
    expect(table.storage).to.deep.equal({ kind: 'table', database: 'wind', table: 'turbines' });
    expect([...table.keys, ...table.fields].map(({ name }) => name)).to.deep.equal(['farmid', 'meanpower']);

    expect(inNamespace(table, 't1').storage.database).to.equal('t1_wind');
    expect(inNamespace(definitionOf(classOf(base(), 'root.wind.turbines')), 't1').storage).to.deep.include({
      path: ['root', 't1_wind', 'turbines'],
      template: 't1_wind_turbines',
    });
  });

  it('inherits properties, and lets a subclass redeclare one in its place', () => {
    class Base {
      @Key() site;
      @Time() time;
      @Field('FLOAT') first;
      @Field('FLOAT') second;
    }
    @Device('root.db.sub')
    class Sub extends Base {
      @Key('number') unit;
      @Field('DOUBLE') first;
    }
    const { keys, fields } = definitionOf(Sub);
    expect(keys.map(({ property }) => property)).to.deep.equal(['site', 'unit']);
    expect(fields.map(({ name, type }) => `${name} ${type}`)).to.deep.equal(['first DOUBLE', 'second FLOAT']);
    expect(() => resolveModel(class Plain extends Sub {})).to.throw(ModelError, /Plain is no model/);
  });

  it("takes types from the compiler's metadata, and checks declared ones against it", () => {
    const typed = (type) => Reflect.metadata('design:type', type);
    const types = [Boolean, Number, BigInt, String, Date, Uint8Array, Buffer];
    const members = Object.fromEntries(types.map((type, at) => [`f${at}`, [Field(), typed(type)]]));
    const { keys, fields } = definitionOf(classOf({ id: [Key(), typed(Number)], time: Time(), ...members }));
    expect(keys[0].type).to.equal('number');
    expect(fields.map(({ type }) => type).join()).to.equal('BOOLEAN,DOUBLE,INT64,TEXT,TIMESTAMP,BLOB,BLOB');

    expect(() => definitionOf(classOf({ time: Time(), n: [Field('INT64'), typed(Number)] }))).to.throw(
      /as: 'number'/,
    );
    expect(() => definitionOf(classOf({ ...base(), time: [Time(), typed(Number)] }))).to.throw(
      /@Time\('ms'\)/,
    );
  });

  const BAD = [
    ['no time', [{ value: Field('DOUBLE') }], /has no time/],
    ['two times', [{ ...base(), other: Time() }], /Sample\.other: time is the @Time already/],
    ['no field', [{ time: Time() }], /nothing to store/],
    [
      'no type',
      [{ time: Time(), value: Field() }],
      /Sample\.value has no IoTDB type.*@Field\('DOUBLE'\).*generate/,
    ],
    ['an unknown type', [{ time: Time(), value: Field('REAL') }], /'REAL' is no IoTDB type/],
    ['a field named time', [{ at: Time(), time: Field('DOUBLE') }], /reserves the name 'time'/],
    ['a field named root', [{ ...base(), Root: Field('DOUBLE') }], /reserves the name 'root'/],
    ['a property named like an operator', [{ ...base(), OR: Field('DOUBLE') }], /rename the property/],
    ['a repeated name', [{ ...base(), b: Field('DOUBLE', { name: 'value' }) }], /both stored as 'value'/],
    ['two decorators on a property', [{ ...base(), id: [Key(), Field('TEXT')] }], /only one of/],
    ['names that a table folds together', [{ ...base(), Value: Field('DOUBLE') }, TABLE], /lower case/],
    ['an attribute in the tree', [{ ...base(), site: Attribute() }], /only tables have attributes/],
    ['an alias under a template', [{ ...base(), b: Field('DOUBLE', { alias: 'c' }) }], /template: false/],
    [
      'an encoding of another type',
      [{ ...base(), b: Field('TEXT', { encoding: 'GORILLA' }) }],
      /PLAIN or DICTIONARY/,
    ],
    ['a misspelt option', [{ ...base(), b: Field('TEXT', { nulable: true }) }], /no option 'nulable'/],
    ['half a transform', [{ ...base(), b: Field('TEXT', { transform: { to: String } }) }], /to and from/],
    ['a path outside root', [base(), 'wind.turbines'], /must start with 'root\.'/],
    ['a wildcard', [base(), 'root.wind.*'], /wildcard/],
    ['a malformed path', [base(), 'root..a'], /empty node/],
    ['an odd database', [base(), 'root.`a b`.c'], /letters, digits and _/],
    ['a database elsewhere', [base(), 'root.a.b', { database: 'root.c' }], /ancestors/],
    ['a bad ttl', [base(), 'root.a.b', { ttl: '3 days' }], /ttl must be/],
    ['an odd table', [base(), { database: 'a', table: 'b c' }], /table must be a name/],
  ];
  for (const [fault, args, message] of BAD) {
    it(`is refused at connect with ${fault}`, async () => {
      const error = await connect({ models: [classOf(...args)], precision: 'ms' }).catch((caught) => caught);
      expect(error).to.be.instanceOf(ModelError);
      expect(error.message).to.match(message);
    });
  }

  it('is refused beside another in the same place', async () => {
    for (const [one, other, message] of [
      [['root.a.b'], ['root.a.b.c'], /overlapping paths/],
      [[TABLE], [{ database: 'wind', table: 'turbines' }], /the same table/],
      [['root.a.b'], ['root.a.c.d', { database: 'root.a.c' }], /nested databases/],
      [['root.a.b', { template: 't' }], ['root.a.c', { template: 't', aligned: false }], /template 't'/],
    ]) {
      const models = [classOf(base(), ...one), classOf(base(), ...other)];
      const error = await connect({ models, precision: 'ms' }).catch((caught) => caught);
      expect(error).to.be.instanceOf(ModelError);
      expect(error.message).to.match(message);
    }
  });
});
