// Runs a spooled writer, and does with it what its parent says. Each command gets one reply.
import { connect } from '../../../src/index.js';
import { modelOf, recordingLogger, simpleMembers } from './subjects.js';

const { url, storage, name, database, spool } = JSON.parse(process.argv[2]);
const { Reading } = modelOf(storage, simpleMembers(), { name, database });
const shortly = () => ({ signal: AbortSignal.timeout(60) });
let db, writer;

async function start() {
  db = await connect({
    url,
    models: [Reading],
    precision: 'ms',
    retry: { attempts: 1 },
    logger: recordingLogger(),
  });
  writer = db.repository(Reading).writer({ spool, maxRows: 16, maxBufferedRows: 40, maxDelay: 5 });
}

function allowPending(error) {
  if (error.name !== 'PendingRowsError') throw error;
}

const commands = {
  write: (rows) => Promise.all(rows.map((row) => writer.write(row))),
  flush: () => writer.flush(shortly()).catch(allowPending),
  reopen: () => db.close(shortly()).catch(allowPending).then(start),
  closePool: () => Promise.all([db.pool.close(), db.tablePool.close()]),
};

await start();
process.on('disconnect', () => process.exit());
process.on('message', ({ command, rows }: any) => commands[command](rows).then(() => process.send('done')));
process.send('ready');
