import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';

/** The error that `work` throws or rejects with, after checking that it has these properties and words. */
export async function failure(
  work: Promise<unknown> | (() => unknown),
  properties?: object,
  words?: RegExp,
): Promise<any> {
  const error = await (async () => (typeof work === 'function' ? work() : work))().then(
    () => expect.fail('Expected a failure, but the call succeeded.'),
    (reason) => reason,
  );
  for (const [name, value] of Object.entries(properties ?? {})) {
    expect(error[name], `${name} of "${error.message}"`).to.deep.equal(value);
  }
  if (words) expect(error.message).to.match(words);
  return error;
}

/** Repeats a check until it neither throws nor gives `false`, for up to a minute. */
export async function eventually(check: () => unknown): Promise<void> {
  for (let pause = 1, deadline = Date.now() + 60_000; ; await sleep((pause = Math.min(pause * 1.5, 50)))) {
    try {
      return void expect(await check(), String(check)).not.to.equal(false);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
