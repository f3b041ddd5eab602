import { expect } from 'chai';
import { checkNodes } from '../../codegen/doctor/check-nodes.js';
import { checkServer } from '../../codegen/doctor/check-server.js';
import { checkSettings } from '../../codegen/doctor/check-settings.js';

describe("doctor's checks", () => {
  it('name nodes that are down or advertise an address that is of no use here', async () => {
    const tried = [];
    const nodes = ['node1.test', 'inside.test', '0.0.0.0', '127.0.0.1'].map((host) => ({
      host,
      port: 1,
      status: 'Running',
    }));
    const findings = await checkNodes(
      [...nodes, { host: 'node5.test', port: 1, status: 'Unknown' }],
      nodes[0],
      async ({ host }) => {
        if (tried.push(host) > 1) throw new Error('No such host.');
      },
    );
    expect(findings.map(({ level }) => level)).to.deep.equal([
      'ok',
      'warning',
      'warning',
      'warning',
      'problem',
    ]);
    expect(findings[1].text).to.equal('inside.test:1 is advertised but cannot be reached. No such host.');
    expect(findings[1].cure).to.include('dn_rpc_address');
    expect(tried).to.deep.equal(['node1.test', 'inside.test']);
  });

  it('read wal_mode as Java would, and show nothing else of the file', async () => {
    for (const [file, mode] of [
      ['key_store_pwd=hunter2\n', 'ASYNC'],
      ['# wal_mode=SYNC\n', 'ASYNC'],
      ['wal_mode=ASYNC\r\n  wal_mode = SYNC\r\n', 'SYNC'],
      ['wal_mode: DISABLE', 'DISABLE'],
    ]) {
      const findings = await checkSettings([{ host: 'a', port: 1, id: 1 }], async () => file);
      expect(JSON.stringify(findings)).to.include(`has wal_mode=${mode}`).and.not.include('hunter2');
    }
  });

  it('name a model that the version or the precision does not fit', () => {
    const model = { name: 'Meter', storage: { kind: 'table' }, time: { property: 'at', unit: 'us' } };
    const findings = checkServer({ version: '1.3.2', precision: 'ms' }, [model]);
    expect(
      findings
        .filter(({ level }) => level !== 'ok')
        .map(({ cure }) => cure)
        .join(),
    ).to.match(/every workaround.*2\.0\.1 or newer.*timestamp_precision=us/);
  });
});
