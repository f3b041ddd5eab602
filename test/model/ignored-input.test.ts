import { expect } from 'chai';
import { Attribute, Device, Field, Key, ModelError, Time } from '../../src/index.js';
import { classOf, codecsOf } from './support.js';

describe('arguments of a decorator', () => {
  it('are refused when they would be dropped', () => {
    const context = { kind: 'field', name: 'v', addInitializer() {} };
    for (const [use, words] of [
      [() => Field({ nullable: true }, { name: 'x' }), /@Field takes one argument/],
      [() => Field('INT32', {}, { nullable: true }), /@Field takes 2 arguments/],
      [() => Time('ms', { name: 'at' }), /@Time takes one argument/],
      [() => Attribute('STRING', { name: 'x' }), /@Attribute takes one argument/],
      [() => Device('root.a', {}, { ttl: '1d' }), /@Device takes 2 arguments/],
      [() => Field({}, 'v', undefined), /Write @Field\(\) with its parentheses/],
      [() => Key(undefined, context), /Write @Key\(\) with its parentheses/],
      [() => Device(class {}), /@Device needs a place/],
    ]) {
      expect(use).to.throw(ModelError, words);
    }
  });

  it('must be plain data of the right kind', () => {
    for (const [field, words] of [
      [Field('INT32', new Map([['nullable', true]])), /instance of Map/],
      [Field('INT32', { tags: new Map([['unit', 'kW']]) }), /tags must be an object of strings/],
      [Field('INT32', { nulable: true }), /did you mean 'nullable'/],
      [Field('TEXT', { values: [] }), /values must be a list/],
      [Field('INT32', { values: [1, 'on'] }), /values\[1\]: expected a number/],
      [Field('INT64', { values: [1] }), /INT64 reads as a bigint/],
    ]) {
      const target = classOf({ time: Time(), field }, 'root.db.d', { template: false });
      expect(() => codecsOf(target)).to.throw(ModelError, words);
    }
  });
});
