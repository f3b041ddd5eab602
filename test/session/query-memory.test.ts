import { expect } from 'chai';
import { SERVER_TEXT } from '../../src/core/server/server-text.js';
import { connect } from '../../src/index.js';
import { isTransient } from '../../src/session/index.js';
import { startServer } from '../../src/testing/index.js';

/** The fifth share is for running queries: here about 3 MB, as when other queries hold the rest. */
const SHARES = '1:100:200:50:8:200:200:50';

describe('a server that is short of query memory', () => {
  it('is asked again for a small query, but not for a large one', async () => {
    await using server = await startServer({
      settings: { chunk_timeseriesmeta_free_memory_proportion: SHARES },
    });
    const attempts = [];
    const logger = { warn() {}, debug: (call) => call.error && attempts.push(call.attempts ?? 1) };
    await using db = await connect({ url: server.url, models: [], retry: { attempts: 3 }, logger });
    await db.pool.executeNonQueryStatement('INSERT INTO root.memory.d (time, a) VALUES (1, 1)');

    // The server reserves 64 to 128 KB for each column.
    const refusal = (columns) => {
      const list = Array.from({ length: columns }, (_, at) => `a + ${at}`);
      return db.pool.queryRows(`SELECT ${list.join(', ')} FROM root.memory.d`).catch((error) => error);
    };
    const refusals = [await refusal(50), await refusal(700)];
    for (const { message } of refusals) expect(message).to.match(SERVER_TEXT.noQueryMemory);
    expect(refusals.map(isTransient)).to.deep.equal([true, false]);
    expect(attempts).to.deep.equal([3, 1]);
  });
});
