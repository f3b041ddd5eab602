import { expect } from 'chai';
import { microCompactServer, nanoTlsServer, sharedCluster } from '../support/servers.js';
import { listeningSockets } from './listening-sockets.js';
import { runOnce } from './statements.js';

describe('the kinds of local server', () => {
  it('serves TLS with the certificate that it hands out, in nanoseconds', async () => {
    const { url, nodeUrls, ca } = await nanoTlsServer();
    expect(url).to.match(/\d\?tls=true$/);
    expect(await runOnce({ nodeUrls, tls: { ca } }, 'SHOW VARIABLES')).to.deep.include([
      'TimestampPrecision',
      'ns',
    ]);
  });

  it('serves the compact protocol, in microseconds', async () => {
    const { url, nodeUrls } = await microCompactServer();
    expect(url).to.match(/\d\?compact=true$/);
    expect(await runOnce({ nodeUrls, enableRPCCompression: true }, 'SHOW VARIABLES')).to.deep.include([
      'TimestampPrecision',
      'us',
    ]);
  });

  it('forms one cluster of three DataNodes', async () => {
    const { url, nodeUrls } = await sharedCluster();
    const rows = await runOnce({ nodeUrls }, 'SHOW DATANODES');
    expect(rows.map(([, , host, port]) => `${host}:${port}`))
      .to.have.lengthOf(3)
      .and.members(nodeUrls);
    expect(url).to.equal(`iotdb://root:root@${nodeUrls.join(',')}`);
  });

  it('keeps a cluster, and TLS, on loopback', async function () {
    if (process.platform !== 'linux') this.skip();
    for (const { pid } of [...(await sharedCluster()).nodes, ...(await nanoTlsServer()).nodes]) {
      const sockets = listeningSockets(pid!);
      expect(sockets).to.have.lengthOf.at.least(5);
      expect(sockets.filter(({ loopback }) => !loopback)).to.be.empty;
    }
  });
});
