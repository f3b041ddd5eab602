import { formatAddress } from '../../src/rpc/address.js';
import type { AdvertisedNode } from './check-nodes.js';
import type { Finding } from './finding.js';

const topic = 'settings';

/** The last value of a key in a Java properties file. The rest of the file may hold passwords, so it is never shown. */
function settingIn(file: string, key: string): string | undefined {
  return [...file.matchAll(RegExp(`^[ \\t]*${key}[ \\t]*[=: ][ \\t]*(\\w+)`, 'gm'))].at(-1)?.[1];
}

function risksIn(file: string, node: string, nodeCount: number): Finding[] {
  const walMode = settingIn(file, 'wal_mode')?.toUpperCase() ?? 'ASYNC';
  const lost =
    walMode === 'DISABLE' ? 'every row that is not flushed yet' : 'the rows acknowledged just before it';
  const findings: Finding[] = [
    walMode === 'SYNC'
      ? { topic, level: 'ok', text: `${node} has wal_mode=SYNC` }
      : {
          topic,
          level: 'warning',
          text: `${node} has wal_mode=${walMode}, so a crash loses ${lost}`,
          cure: 'Set wal_mode=SYNC in conf/iotdb-system.properties and restart. Each write then takes some milliseconds more.',
        },
  ];
  if (nodeCount > 1 && (settingIn(file, 'data_replication_factor') ?? '1') === '1') {
    findings.push({
      topic,
      level: 'warning',
      text: `${node} has data_replication_factor=1, so losing one node loses its data`,
      cure: 'Use 2 or more for new databases.',
    });
  }
  return findings;
}

/** Looks for settings that risk data. `readFile` gives a node's configuration, and fails for a user who may not see it. */
export async function checkSettings(
  nodes: readonly AdvertisedNode[] | undefined,
  readFile: (nodeId: number) => Promise<string>,
): Promise<Finding[]> {
  const unread = (text: string): Finding[] => [
    {
      topic,
      level: 'warning',
      text,
      cure: 'Run doctor as root, or look for wal_mode=SYNC in conf/iotdb-system.properties.',
    },
  ];
  if (!nodes?.every(({ id }) => id !== undefined)) return unread('this user may not read them');
  const check = (node: AdvertisedNode): Promise<Finding[]> =>
    readFile(node.id!).then(
      (file) => risksIn(file, formatAddress(node), nodes.length),
      (error: Error) => unread(`those of ${formatAddress(node)} cannot be read. ${error.message}`),
    );
  return (await Promise.all(nodes.map(check))).flat();
}
