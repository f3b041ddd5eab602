import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { checkArgumentCount, checkOptions, signalOption } from '../../src/core/input/options.js';

describe('the check of options', () => {
  const check = (options) => checkOptions(options, ['timeout', 'signal'], 'call');

  it('takes data in any form that holds it', () => {
    class Config {
      timeout = 5;
      describe() {}
    }
    class Computed {
      get timeout() {
        return 5;
      }
    }
    const forms = [
      { timeout: 5 },
      Object.assign(Object.create(null), { timeout: 5 }),
      Object.create({ timeout: 5 }),
      runInNewContext('({ timeout: 5 })'),
      new Config(),
      new Computed(),
    ];
    for (const form of forms) expect(check(form)).to.deep.equal({ timeout: 5 });
    expect(check(new (class Empty {})())).to.deep.equal({});
  });

  it('refuses objects whose content would be dropped, and names their kind', () => {
    class Opaque {
      run() {}
    }
    const refused = [
      [new Map([['timeout', 5]]), /instance of Map/],
      [runInNewContext('new Date()'), /a Date/],
      [/x/, /instance of RegExp/],
      [Promise.resolve({}), /await/],
      [{ then() {} }, /await/],
      [new (class Child extends Opaque {})(), /instance of Child/],
      [[], /an array/],
      [() => {}, /a function/],
      [AbortSignal.abort(), /give the signal as \{ signal \}/],
    ] as const;
    for (const [value, words] of refused) expect(() => check(value)).to.throw(words);
  });

  it('refuses an unknown key, an inherited one too, and suggests the likely one', () => {
    expect(() => check({ timeOut: 5 })).to.throw(/no option 'timeOut' \(did you mean 'timeout'\?\)/);
    expect(() => check(Object.create({ colour: 1 }))).to.throw(/no option 'colour';/);
  });

  it('refuses a value that was not awaited, and a signal that is none', () => {
    expect(() => check({ timeout: Promise.resolve(5) })).to.throw(/timeout is a promise/);
    expect(() => check({ signal: new AbortController() })).to.throw(/got an instance of AbortController/);
  });

  it('reads the signal of a controller that is given as the options', () => {
    const controller = new AbortController();
    expect(signalOption(controller, 'call')).to.equal(controller.signal);
  });

  it('refuses a surplus argument, but not those that map adds', () => {
    const takesOne = (...given) => checkArgumentCount(given, 1, 'call');
    expect(() => takesOne('a', {})).to.throw('call takes one argument, but argument 2 is an object.');
    expect(() => takesOne('a', undefined)).not.to.throw();
    expect(() => ['a', 'b'].map(takesOne)).not.to.throw();
  });
});
