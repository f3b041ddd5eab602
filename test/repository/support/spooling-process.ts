// Writes numbered rows through a spool until it is killed or a write fails. The count of resolved writes goes to a file.
import { openSync, writeSync } from 'node:fs';
import { connect } from '../../../src/index.js';
import { modelOf, numbered, simpleMembers } from './subjects.js';

const { url, storage, name, database, spool, from, tally } = JSON.parse(process.argv[2]);
const { Reading } = modelOf(storage, simpleMembers(), { name, database });
const db = await connect({ url, models: [Reading], precision: 'ms', logger: { debug() {}, warn() {} } });
const writer = db.repository(Reading).writer({ spool, maxRows: 500, maxDelay: 5 });
const counts = openSync(tally, 'r+');
try {
  for (let at = from; at < from + 1_000_000; at++) {
    await writer.write(numbered(at + 1, { from: at })[0]);
    writeSync(counts, String(at + 1).padStart(9), 0);
  }
} catch (error) {
  writeSync(2, `${error.code}: ${error.message}`);
}
process.exit(1);
