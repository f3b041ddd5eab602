import { StatusCode, tolerating } from '../../src/core/server/status-codes.js';
import { type Address, formatAddress, isLoopback, isWildcard } from '../../src/rpc/address.js';
import { recordsOf } from '../../src/session/cluster/result-records.js';
import type { Executor } from '../../src/session/executor.js';
import type { Finding } from './finding.js';

/** A DataNode as the cluster advertises it. A user who is no administrator may learn the address alone. */
export interface AdvertisedNode extends Address {
  readonly id?: number;
  readonly status?: string;
}

/** `undefined` if this user may not list the nodes. */
export async function listNodes(executor: Executor): Promise<AdvertisedNode[] | undefined> {
  const refused = tolerating(StatusCode.NoPermission, StatusCode.SyntaxError);
  const listing =
    (await executor.queryRows('SHOW DATANODES').catch(refused)) ??
    (await executor.queryRows('SHOW AVAILABLE URLS').catch(refused));
  return (
    listing &&
    recordsOf(listing).map(({ NodeID, Status, RpcAddress, RpcPort }) => ({
      host: String(RpcAddress),
      port: Number(RpcPort),
      ...(NodeID !== undefined && { id: Number(NodeID), status: String(Status) }),
    }))
  );
}

const ADVERTISE =
  'Set its dn_rpc_address to an address that clients can reach, or connect with enableRedirection: false.';

/** Logs in at each advertised address, as a client that writes to leaders would. `seed` is the URL's first address. */
export async function checkNodes(
  nodes: readonly AdvertisedNode[] | undefined,
  seed: Address,
  logIn: (address: Address) => Promise<void>,
): Promise<Finding[]> {
  const topic = 'nodes';
  if (!nodes)
    return [{ topic, level: 'warning', text: 'this user may not list them', cure: 'Run doctor as root.' }];
  const check = async (node: AdvertisedNode): Promise<Finding> => {
    const label = formatAddress(node);
    if (node.status !== undefined && node.status !== 'Running') {
      const cure =
        node.status === 'ReadOnly'
          ? 'Free disk space, then run SET SYSTEM TO RUNNING.'
          : 'Start it, or read its log.';
      return { topic, level: 'problem', text: `${label} has the status ${node.status}`, cure };
    }
    // Clients reach a single node by their own URL, and never use the address that it advertises.
    if (nodes.length === 1) return { topic, level: 'ok', text: `one node, which advertises ${label}` };
    if (isWildcard(node.host) || (isLoopback(node.host) && !isLoopback(seed.host))) {
      return {
        topic,
        level: 'warning',
        text: `a node advertises ${label}, which does not name it from here`,
        cure: ADVERTISE,
      };
    }
    return logIn(node).then(
      () => ({ topic, level: 'ok', text: `${label} can be reached` }),
      (error: Error) => ({
        topic,
        level: 'warning',
        text: `${label} is advertised but cannot be reached. ${error.message}`,
        cure: ADVERTISE,
      }),
    );
  };
  return Promise.all(nodes.map(check));
}
