import { expect } from 'chai';
import { hasQuirk, QUIRKS, type QuirkId } from '../../src/core/server/quirks.js';
import { IoTDBError, Session, TableSession } from '../../src/session/index.js';
import { startServer } from '../../src/testing/index.js';
import { needsTables, serverVersion } from '../support/capabilities.js';
import { uniqueName } from '../support/names.js';
import { sharedServer } from '../support/servers.js';
import type { Reproductions, Step } from './reproduction.js';
import { HARMFUL_REGIONS, HARMFUL_TABLE, HARMFUL_TREE } from './harmful-reproductions.js';
import { NATIVE } from './native-reproductions.js';
import { TABLE } from './table-reproductions.js';
import { TREE } from './tree-reproductions.js';

// A version that the table does not list is expected to have every quirk. Each failure there is one that it lacks.
function reproduce(
  model: 'tree' | 'table',
  reproductions: Reproductions,
  server = sharedServer,
  patience?: string,
) {
  describe(`quirks of the server (${model})`, () => {
    const database = (model === 'tree' ? 'root.' : '') + uniqueName('quirks');
    let session: Session | TableSession | undefined;
    let version: string, impatient;

    if (model === 'table') needsTables();
    before(async () => {
      const { host, port, username, password } = await server();
      version = await serverVersion();
      session = new (model === 'tree' ? Session : TableSession)({ host, port, username, password });
      impatient =
        patience &&
        new session.constructor({
          host,
          port,
          timeout: patience,
          retry: { attempts: 1 },
          ...(model === 'table' && { database }),
        });
      await session.open();
      await session.executeNonQueryStatement(`CREATE DATABASE ${database}`);
      if (model === 'table') await session.executeNonQueryStatement(`USE ${database}`);
    });
    after(async () => {
      if (server === sharedServer) await session?.executeNonQueryStatement(`DROP DATABASE ${database}`);
      await Promise.all([session?.close(), impatient?.close()]);
    });

    for (const [id, { setUp, query, right, wrong, intermittent }] of Object.entries(reproductions)) {
      it(`${id} is present or absent as the table says`, async () => {
        const name = uniqueName('q');
        const expand = (text: string) =>
          text
            .replaceAll('$path', '$database.$name')
            .replaceAll('$database', database)
            .replaceAll('$name', name);
        const run = (step: string | Step, on = session) =>
          typeof step === 'string' ? on!.queryRows(expand(step)) : step(on, expand);

        for (const step of setUp) await run(step);
        const outcome = await run(query, impatient).then(
          ({ rows }) =>
            rows
              .map((row) => row.map(String).join())
              .join(' ')
              .replaceAll(expand('$path.'), ''),
          (error) => (error instanceof IoTDBError ? error.message : Promise.reject(error)),
        );

        const present = hasQuirk(version, id as QuirkId);
        const expected = present && !(intermittent && outcome === right) ? wrong : right;
        const claim = `${present ? 'expected' : 'not expected'} on ${version}: ${QUIRKS[id][1]} Got: ${outcome}`;
        if (typeof expected === 'string') expect(outcome, claim).to.equal(expected);
        else expect(outcome, claim).to.match(expected);
      });
    }
  });
}

reproduce('tree', { ...NATIVE, ...TREE });
reproduce('table', TABLE);

describe('on a server of their own,', () => {
  let server;
  before(async () => void (server = await startServer({ heap: 512 })));
  after(() => server?.stop());
  reproduce('table', HARMFUL_TABLE, async () => server, '5s');
  reproduce('tree', HARMFUL_TREE, async () => server, '5s');
});

describe('on a server with several regions,', () => {
  const settings = {
    data_region_group_extension_policy: 'CUSTOM',
    default_data_region_group_num_per_database: 3,
  };
  let server;
  before(async () => void (server = await startServer({ settings })));
  after(() => server?.stop());
  reproduce('tree', HARMFUL_REGIONS, async () => server, '30s');
});
