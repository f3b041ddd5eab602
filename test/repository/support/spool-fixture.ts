import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startProxy } from '../../support/proxy.js';
import { sharedServer } from '../../support/servers.js';
import { closeClients, open } from './subjects.js';

/** Gives each test of a suite a fresh `spool` directory, and a `proxy` to the server that starts out down. */
export function spoolFixture() {
  const fixture: any = {
    offline: (model, options?) =>
      open(model, {
        server: fixture.proxy,
        precision: 'ms',
        push: false,
        retry: { attempts: 1 },
        ...options,
      }),
  };
  let root;
  beforeEach(async () => {
    root = mkdtempSync(join(tmpdir(), 'iotdb-spool-'));
    fixture.spool = join(root, 'spool');
    fixture.proxy = await startProxy(await sharedServer());
    await fixture.proxy.refuse();
  });
  afterEach(async () => {
    await closeClients();
    await fixture.proxy.close();
    rmSync(root, { recursive: true });
  });
  return fixture;
}

export const writeAll = (writer, rows) => Promise.all(rows.map((row) => writer.write(row)));
