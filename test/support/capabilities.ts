import Mocha from 'mocha';
import { Session } from '../../src/session/index.js';
import { sharedServer } from './servers.js';

let version: Promise<string> | undefined;

/** The version of the server under test, as it reports it. */
export function serverVersion(): Promise<string> {
  return (version ??= sharedServer().then(async ({ nodeUrls, username, password }) => {
    await using session = new Session({ nodeUrls, username, password });
    return (await session.serverInfo()).version;
  }));
}

export async function isAtLeast(least: string): Promise<boolean> {
  return (await serverVersion()).localeCompare(least, 'en', { numeric: true }) >= 0;
}

export const hasTables = () => isAtLeast('2');

/** Skips the enclosing suite on a server without the table model. */
export function needsTables(): void {
  before(async function () {
    if (!(await hasTables())) this.skip();
  });
}

/**
 * Skips a test, or in a `before` hook its suite, that fails only because the server has no table model. The client
 * says so before it sends anything, which spares every loop over both models a condition of its own.
 */
export function skipWhatNeedsTables(): void {
  const { run } = Mocha.Runnable.prototype;
  Mocha.Runnable.prototype.run = function (done) {
    const { fn } = this;
    if (fn?.length === 0) {
      this.fn = async function () {
        try {
          return await fn.call(this);
        } catch (error) {
          if (/The table model needs IoTDB/.test(error?.message) && !(await hasTables())) this.skip();
          throw error;
        }
      };
    }
    return run.call(this, (error) => ((this.fn = fn), done(error)));
  };
}
