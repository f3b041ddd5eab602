import { expect } from 'chai';
import { ClusterInfoClient, Session, TSDataType } from '../../src/session/index.js';
import type { LocalServer } from '../../src/testing/index.js';
import { uniqueName } from '../support/names.js';
import { eventually, failure } from '../support/outcomes.js';
import { nanoTlsServer, sharedCluster } from '../support/servers.js';
import { closedAfterEach, newDevice, optionsFor, select } from './support/fixtures.js';

const WEEK = 604_800_000n;

describe('cluster information', () => {
  const keep = closedAfterEach();
  const device = `${newDevice()}.\`a b\``;
  let cluster: LocalServer;
  let session: Session;
  let info: ClusterInfoClient;

  before(async () => {
    cluster = await sharedCluster();
    session = new Session(optionsFor(cluster));
    info = new ClusterInfoClient(optionsFor(cluster));
    await info.open();
    for (const time of [5n, WEEK * 3n + 5n])
      await session.insertRecord(device, time, ['v'], [TSDataType.INT32], [1]);
  });
  after(() => Promise.all([info.close(), session.close()]));

  it('lists the DataNodes and their status', async () => {
    expect((await info.getRing()).map((node) => `${node.host}:${node.port}`)).to.have.members(
      cluster.nodeUrls,
    );
    await eventually(async () =>
      expect([...(await info.getAllNodeStatus()).values()]).to.deep.equal([true, true, true]),
    );
  });

  it('finds the three replicas of the schema of a device or a series, and none of what is not there', async () => {
    const ports = cluster.nodes.map((node) => node.port);
    for (const path of [device, `${device}.v`]) {
      expect((await info.getMetaPartition(path)).map((node) => node.port)).to.have.members(ports);
    }
    expect(await info.getMetaPartition(newDevice())).to.deep.equal([]);
    await failure(info.getMetaPartition('root.**'), { code: 'INVALID_ARGUMENT' }, /wildcards/);
  });

  it('finds the partitions that touch a range, each with two replicas and its leader first', async () => {
    const spans = async (from: bigint, to: bigint) =>
      (await info.getDataPartition(`${device}.v`, from, to)).map((entry) => [
        entry.startTime / WEEK,
        entry.endTime / WEEK,
      ]);
    expect(await spans(6n, WEEK * 3n)).to.deep.equal([
      [0n, 1n],
      [3n, 4n],
    ]);
    expect(await spans(WEEK, WEEK * 3n - 1n)).to.deep.equal([]);
    const [region] = (await select(session, `SHOW DATA REGIONID WHERE DEVICE=${device} AND TIME=5`)).flat();
    await eventually(async () => {
      const replicas = (await select(session, 'SHOW DATA REGIONS')).filter((row) => row[0] === region);
      const portsAs = (role: string) => replicas.filter((row) => row[10] === role).map((row) => row[8]);
      const [entry] = await info.getDataPartition(device, 0, 9);
      expect(entry!.nodes.map((node) => node.port))
        .to.deep.equal([...portsAs('Leader'), ...portsAs('Follower')])
        .and.have.length(2);
    });
  });

  it("scales partitions to the server's precision, also before 1970", async () => {
    const nano = keep(new Session(optionsFor(await nanoTlsServer())));
    const database = `root.${uniqueName('parts')}`;
    const week = WEEK * 1_000_000n;
    for (const time of [-5n, week * 2n]) await nano.insertRecord(`${database}.d`, time, ['v'], ['1']);
    const entries = await new ClusterInfoClient(nano).getDataPartition(`${database}.d`);
    expect(entries.map((entry) => [entry.startTime, entry.endTime, entry.nodes.length])).to.deep.equal([
      [-week, 0n, 1],
      [week * 2n, week * 3n, 1],
    ]);
    await nano.deleteDatabase(database);
  });

  it('reports the calls of the session that it was given, and leaves that open', async () => {
    const borrowing = new ClusterInfoClient(session);
    expect(await borrowing.getInstrumentingInfo()).to.match(
      /^insertRecord: count 2, total [\d.]+ ms, mean [\d.]+ ms$/m,
    );
    await borrowing.close();
    await session.ping();
  });
});
