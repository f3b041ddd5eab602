import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'chai';
import { ArgumentError, IoTDBError } from '../../src/core/errors.js';
import { startServer } from '../../src/testing/index.js';
import { findJdk } from '../../src/testing/server/java-tools.js';

describe('a local server that cannot start', () => {
  const environment = { ...process.env };
  let scratch: string;

  async function refusal(options?) {
    const error = await startServer(options).then(
      (server) => server.stop(),
      (error) => error,
    );
    expect(error).to.be.instanceOf(IoTDBError);
    return error;
  }

  beforeEach(() => {
    scratch = mkdtempSync(join(tmpdir(), 'refusals-'));
  });

  afterEach(() => {
    for (const name of ['PATH', 'JAVA_HOME', 'IOTDB_ORM_CACHE', 'MAVEN_OPTS', 'IOTDB_HOME']) {
      if (name in environment) process.env[name] = environment[name];
      else delete process.env[name];
    }
    rmSync(scratch, { recursive: true });
  });

  for (const [options, message] of [
    [{ prot: 1 }, "there is no option 'prot'"],
    [{ port: 70_000 }, 'port must be a whole number from 1 to'],
    [{ nodes: 2 }, 'nodes must be 1 or 3'],
    [{ version: '../2</version>' }, 'version must be a release such as'],
    [{ home: '.', version: '2.0.1-beta' }, 'give home or version, not both'],
    [{ precision: 's' }, 'precision must be "ms" or "us" or "ns"'],
    [{ settings: { dn_rpc_address: '127.0.0.2' } }, 'on loopback only'],
    [{ settings: { timestamp_precision: 'ns' } }, "is set by the option 'precision'"],
    [{ settings: { 'a\nb': 1 } }, 'is not the name of a setting'],
  ] as const) {
    it(`names the fault in ${JSON.stringify(options)}`, async () => {
      const error = await refusal(options);
      expect(error).to.be.instanceOf(ArgumentError);
      expect(error.message).to.include(message);
    });
  }

  it('says how to get Java', async () => {
    delete process.env.JAVA_HOME;
    process.env.PATH = scratch;
    const error = await refusal();
    expect(error.code).to.equal('JAVA_MISSING');
    expect(error.message).to.match(/none on the PATH\. Install JDK 17 or newer/);
  });

  it('names a JAVA_HOME that holds no Java', async () => {
    process.env.JAVA_HOME = scratch;
    expect((await refusal()).message).to.include(`JAVA_HOME (${scratch}) holds none`);
  });

  it('says how to get Maven, and leaves nothing in the cache', async () => {
    process.env.JAVA_HOME = join((await findJdk()).keytool, '..', '..');
    delete process.env.IOTDB_HOME;
    process.env.PATH = process.env.IOTDB_ORM_CACHE = scratch;
    const error = await refusal();
    expect(error.code).to.equal('MAVEN_MISSING');
    expect(error.message).to.include('apt install maven');
    expect(readdirSync(scratch)).to.be.empty;
  });

  it("passes on Maven's reason for a failed download", async () => {
    delete process.env.IOTDB_HOME;
    mkdirSync(join(scratch, '.m2'));
    writeFileSync(join(scratch, '.m2', 'settings.xml'), '<settings><offline>true</offline></settings>');
    process.env.MAVEN_OPTS = `-Duser.home=${scratch}`;
    process.env.IOTDB_ORM_CACHE = join(scratch, 'cache');
    const progress: string[] = [];
    const error = await refusal({ onProgress: (message) => progress.push(message) });
    expect(error.code).to.equal('DOWNLOAD_FAILED');
    expect(error.message).to.match(/could not download iotdb-confignode 2\.0\.1-beta[^]*\[ERROR\]/);
    expect(progress[0]).to.include('Downloading');
    expect(readdirSync(process.env.IOTDB_ORM_CACHE)).to.be.empty;
  });

  it('says what a home lacks, be it an option or IOTDB_HOME', async () => {
    expect((await refusal({ home: scratch })).message).to.include(
      `${scratch} is not an unpacked IoTDB: it has no lib`,
    );
    mkdirSync(join(scratch, 'lib'));
    writeFileSync(join(scratch, 'lib', 'iotdb-server-2.0.5.jar'), '');
    process.env.IOTDB_HOME = scratch;
    expect((await refusal()).message).to.include('lib holds 0 jars of iotdb-confignode');
  });

  it('names a port that is taken', async () => {
    const squatter = createServer().listen(0, '127.0.0.1');
    await once(squatter, 'listening');
    const { port } = squatter.address() as AddressInfo;
    const error = await refusal({ port }).finally(() => squatter.close());
    expect(error.code).to.equal('PORT_TAKEN');
    expect(error.message).to.include(`Port ${port}`).and.include('choose another port');
  });

  it('names a data directory that cannot be made', async () => {
    writeFileSync(join(scratch, 'file'), '');
    const error = await refusal({ directory: join(scratch, 'file', 'data') });
    expect(error.code).to.equal('DIRECTORY_UNUSABLE');
    expect(error.message).to.include(join(scratch, 'file', 'data'));
  });

  it('leaves data alone that it cannot account for', async () => {
    mkdirSync(join(scratch, 'node-1'));
    expect((await refusal({ directory: scratch })).message).to.include('holds data but no server.json');
    expect(readdirSync(scratch)).to.deep.equal(['node-1']);
  });

  it('quotes the log of a server that rejects its settings', async () => {
    const error = await refusal({ settings: { schema_replication_factor: 'many' } });
    expect(error.code).to.equal('SERVER_FAILED');
    expect(error.message).to.include('"many"');
  });
});
