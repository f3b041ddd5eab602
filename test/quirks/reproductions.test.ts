import { expect } from 'chai';
import { hasQuirk, QUIRKS, type QuirkId } from '../../src/core/server/quirks.js';
import { ServerError, Session, TableSession } from '../../src/session/index.js';
import { needsTables, serverVersion } from '../support/capabilities.js';
import { uniqueName } from '../support/names.js';
import { sharedServer } from '../support/servers.js';
import type { Step } from './reproduction.js';
import { NATIVE } from './native-reproductions.js';
import { TABLE } from './table-reproductions.js';
import { TREE } from './tree-reproductions.js';

// A version that the table does not list is expected to have every quirk. Each failure there is one that it lacks.
for (const [model, reproductions] of Object.entries({ tree: { ...NATIVE, ...TREE }, table: TABLE })) {
  describe(`quirks of the server (${model})`, () => {
    const database = (model === 'tree' ? 'root.' : '') + uniqueName('quirks');
    let session: Session | TableSession | undefined;
    let version: string;

    if (model === 'table') needsTables();
    before(async () => {
      const { host, port, username, password } = await sharedServer();
      version = await serverVersion();
      session = new (model === 'tree' ? Session : TableSession)({ host, port, username, password });
      await session.open();
      await session.executeNonQueryStatement(`CREATE DATABASE ${database}`);
      if (model === 'table') await session.executeNonQueryStatement(`USE ${database}`);
    });
    after(async () => {
      await session?.executeNonQueryStatement(`DROP DATABASE ${database}`);
      await session?.close();
    });

    for (const [id, { setUp, query, right, wrong }] of Object.entries(reproductions)) {
      it(`${id} is present or absent as the table says`, async () => {
        const name = uniqueName('q');
        const expand = (text: string) =>
          text
            .replaceAll('$path', '$database.$name')
            .replaceAll('$database', database)
            .replaceAll('$name', name);
        const run = (step: string | Step) =>
          typeof step === 'string' ? session!.queryRows(expand(step)) : step(session, expand);

        for (const step of setUp) await run(step);
        const outcome = await run(query).then(
          ({ rows }) =>
            rows
              .map((row) => row.map(String).join())
              .join(' ')
              .replaceAll(expand('$path.'), ''),
          (error) => (error instanceof ServerError ? error.message : Promise.reject(error)),
        );

        const present = hasQuirk(version, id as QuirkId);
        const expected = present ? wrong : right;
        const claim = `${present ? 'expected' : 'not expected'} on ${version}: ${QUIRKS[id][1]} Got: ${outcome}`;
        if (typeof expected === 'string') expect(outcome, claim).to.equal(expected);
        else expect(outcome, claim).to.match(expected);
      });
    }
  });
}
