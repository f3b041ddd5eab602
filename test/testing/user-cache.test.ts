import { mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { cachedDirectory } from '../../src/testing/server/user-cache.js';

describe('the download cache', () => {
  const usual = process.env.IOTDB_ORM_CACHE;
  let cache: string;
  let fills: number;

  async function fill(directory: string) {
    fills++;
    writeFileSync(join(directory, 'first'), '');
    await sleep(50);
    writeFileSync(join(directory, 'last'), '');
  }

  beforeEach(() => {
    cache = process.env.IOTDB_ORM_CACHE = mkdtempSync(join(tmpdir(), 'cache-'));
    fills = 0;
  });

  afterEach(() => {
    if (usual === undefined) delete process.env.IOTDB_ORM_CACHE;
    else process.env.IOTDB_ORM_CACHE = usual;
    rmSync(cache, { recursive: true });
  });

  it('downloads once for starts that come together, and shows each the whole', async () => {
    let waits = 0;
    const starts = [1, 2, 3].map(async () => readdirSync(await cachedDirectory('jars', fill, () => waits++)));
    expect(await Promise.all(starts)).to.deep.equal(Array(3).fill(['first', 'last']));
    expect({ fills, waits }).to.deep.equal({ fills: 1, waits: 2 });
    expect(readdirSync(cache)).to.deep.equal(['jars']);
  });

  it('takes over from a process that was killed while downloading', async () => {
    mkdirSync(join(cache, 'jars.lock'));
    utimesSync(join(cache, 'jars.lock'), new Date(0), new Date(0));
    expect(readdirSync(await cachedDirectory('jars', fill, () => {}))).to.deep.equal(['first', 'last']);
  });
});
