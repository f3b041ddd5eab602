import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { Tablet } from '../../src/session/index.js';
import { findJdk } from '../../src/testing/server/java-tools.js';
import { serverJars } from '../support/server-jars.js';
import { sharedServer } from '../support/servers.js';
import { newDevice, select, useServer } from './support/fixtures.js';
import { NAMES, ROWS, SCHEMAS } from './support/ten-types.js';

describe('the official Java Session', () => {
  const server = useServer();
  const [ours, theirs] = [newDevice(), newDevice()];
  let printed: string[];

  before(async () => {
    const tablet = new Tablet(ours, SCHEMAS);
    ROWS.forEach((row, time) => tablet.addRow(time, row));
    await server.admin.insertAlignedTablet(tablet);
    const { host, port, username, password } = await sharedServer();
    const program = fileURLToPath(new URL('support/Interop.java', import.meta.url));
    const args = [
      '-cp',
      join(await serverJars(), '*'),
      program,
      host,
      `${port}`,
      username,
      password,
      ours,
      theirs,
    ];
    printed = (await promisify(execFile)((await findJdk()).java, args)).stdout.split(/\r?\n/);
  });

  it('reads all ten types, with nulls, as we wrote them', () => {
    expect(printed.filter((line) => line.startsWith('cell '))).to.deep.equal(
      ROWS.flat().map(() => 'cell same'),
    );
  });

  it('writes them so that we read the same', async () => {
    const rows = await select(server.admin, `SELECT ${NAMES.join()} FROM ${theirs}`);
    expect(rows).to.deep.equal(ROWS.map((row, time) => [time, ...row]));
  });
});
