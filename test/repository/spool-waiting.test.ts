import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect } from 'chai';
import { PendingRowsError, RejectedRowsError } from '../../src/index.js';
import { OK, startStandIn } from '../session/support/stand-in.js';
import { needsTables } from '../support/capabilities.js';
import { uniqueName } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { sharedServer } from '../support/servers.js';
import { spoolFixture, writeAll } from './support/spool-fixture.js';
import { BOTH_MODELS, modelOf, numbered, open, simpleMembers, totalsOf } from './support/subjects.js';

for (const storage of BOTH_MODELS) {
  describe(`rows that cannot be stored yet (${storage})`, () => {
    if (storage === 'table') needsTables();
    const fixture = spoolFixture();

    it('wait in the spool when the link returns before the first push', async () => {
      const model = modelOf(storage, simpleMembers());
      const { repo, warnings } = await fixture.offline(model);
      const writer = repo.writer({ spool: fixture.spool, onError() {} });
      await writeAll(writer, numbered(1000));
      await eventually(() => writer.stats().retries > 0);
      await fixture.proxy.restore();
      await eventually(() => /keeps its rows.*no schema/.test(warnings.join()));
      await failure(writer.flush({ signal: AbortSignal.timeout(20) }), { remaining: 1000 }, /no schema/);

      const { totals } = await open(model);
      await writer.close();
      expect(await totals()).to.deep.equal(totalsOf(1000));
    });

    it('stay in the spool when the pool is closed, and flush and close end', async () => {
      const model = modelOf(storage, simpleMembers());
      const { repo, pool } = await open(model);
      const writer = repo.writer({ spool: fixture.spool, maxDelay: '1h', onError() {} });
      await writeAll(writer, numbered(1500));
      await pool.close();
      await failure(writer.flush(), { remaining: 1500 }, /found the pool closed/);
      await writeAll(writer, numbered(2000, { from: 1500 }));
      expect(await failure(writer.close(), { remaining: 2000 })).to.be.instanceOf(PendingRowsError);

      const next = await open(model);
      await next.repo.writer({ spool: fixture.spool }).close();
      expect(await next.totals()).to.deep.equal(totalsOf(2000));
    });

    it('wait in the spool while the user lacks the right', async () => {
      const model = modelOf(storage, simpleMembers());
      const { db, source, totals } = await open(model);
      const user = uniqueName('u');
      await db.pool.executeNonQueryStatement(`CREATE USER ${user} 'pass_word'`);
      try {
        const url = `iotdb://${user}:pass_word@${(await sharedServer()).nodeUrls[0]}`;
        const { repo } = await open(model, { server: { url }, push: false });
        const writer = repo.writer({ spool: fixture.spool, maxDelay: 1, onError() {} });
        await writeAll(writer, numbered(20));
        await eventually(() => writer.stats().retries > 0);
        expect(writer.stats()).to.include({ pending: 20 });
        if (storage === 'table') {
          // 2.0.1-beta has no GRANT for tables, so a writer of root's takes over.
          await failure(writer.close({ signal: AbortSignal.abort() }), { remaining: 20 }, /803/);
          await db.repository(model.Reading).writer({ spool: fixture.spool }).close();
        } else {
          await db.pool.executeNonQueryStatement(`GRANT READ, WRITE ON ${source}.** TO USER ${user}`);
          await writer.close();
        }
        expect(await totals()).to.deep.equal(totalsOf(20));
      } finally {
        await db.pool.executeNonQueryStatement(`DROP USER ${user}`);
      }
    });

    it('outlast passing and unknown statuses', async () => {
      const statuses = [
        721, 901, 907, 1003, 1103, 605, 610, 1701, 1705, 820, 822, 600, 611, 803, 301, 507, 9999,
      ];
      const outcomes = statuses.map(async (status) => {
        let until;
        let storedRows = 0;
        const insert = ({ args }) => {
          until ??= performance.now() + 300;
          if (performance.now() < until) return { 1: status, 2: 'not now' };
          storedRows += [args[7]].flat().reduce((sum, rows) => sum + rows);
          return OK;
        };
        const denied = () => ({ 1: { 1: 803 } });
        const server = await startStandIn({
          insertTablet: insert,
          insertTablets: insert,
          executeQueryStatementV2: denied,
          executeStatementV2: (request) => (/^use/i.test(request.args[2]) ? { 1: OK } : denied()),
        });
        try {
          const { repo, db } = await fixture.offline(modelOf(storage, simpleMembers()), {
            server: { url: server.nodeUrls[0] },
          });
          const writer = repo.writer({ spool: `${fixture.spool}${status}`, onError() {} });
          await writeAll(writer, numbered(20));
          await db.close({ signal: AbortSignal.timeout(20_000) });
          return [status, storedRows, writer.stats().rejected];
        } finally {
          await server.close();
        }
      });
      expect(await Promise.all(outcomes)).to.deep.equal(statuses.map((status) => [status, 20, 0]));
    });

    it('wait while something that is no IoTDB answers at the address', async () => {
      const portal = createServer((socket) =>
        socket
          .on('error', () => {})
          .resume()
          .end('HTTP/1.1 302 Found\r\n\r\n'),
      );
      await once(portal.listen(0, '127.0.0.1').unref(), 'listening');
      const server = { url: `127.0.0.1:${(portal.address() as any).port}` };
      const { repo } = await fixture.offline(modelOf(storage, simpleMembers()), { server });
      const writer = repo.writer({ spool: fixture.spool, maxDelay: 1, onError() {} });
      await writeAll(writer, numbered(20));
      await eventually(() => writer.stats().retries + writer.stats().rejected > 1);
      portal.close();
      expect(writer.stats()).to.include({ pending: 20 });
      expect(readdirSync(fixture.spool)).not.to.include('rejected.jsonl');
    });

    it('are handed back by a writer without a spool', async () => {
      const { repo } = await open(modelOf(storage, simpleMembers()), { push: false });
      const writer = repo.writer();
      await writeAll(writer, numbered(5));
      const error = await failure(writer.close(), {}, /no schema/);
      expect(error).to.be.instanceOf(RejectedRowsError);
      expect(error.rows.map((row) => ({ ...row }))).to.deep.equal(numbered(5));
    });
  });
}
