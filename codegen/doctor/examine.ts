import type { Pools } from '../../src/client/pools.js';
import { hasFeature } from '../../src/core/server/versions.js';
import type { ModelDefinition, StorageKind } from '../../src/model/declare/definition.js';
import { type Address, formatAddress } from '../../src/rpc/address.js';
import { readConfiguration } from '../../src/session/calls/read-configuration.js';
import type { Executor } from '../../src/session/executor.js';
import { Session } from '../../src/session/index.js';
import { checkNodes, listNodes } from './check-nodes.js';
import { checkPrivileges } from './check-privileges.js';
import { checkSchema } from './check-schema.js';
import { checkServer } from './check-server.js';
import { checkSettings } from './check-settings.js';
import type { Finding } from './finding.js';

/** Runs every check. It changes nothing on the server. */
export async function examine(pools: Pools, models: readonly ModelDefinition[]): Promise<Finding[]> {
  const { runner } = pools.tree;
  const { addresses, username, password, tls, compact } = runner.cluster.settings;
  const executorFor = (kind: StorageKind): Executor => pools.executor(kind);
  const logIn = async (address: Address): Promise<void> => {
    const session = new Session({
      nodeUrls: [formatAddress(address)],
      username,
      password: password(),
      tls,
      enableRPCCompression: compact,
      enableRedirection: false,
      retry: { attempts: 1 },
    });
    await session.open().finally(() => session.close());
  };

  const info = await pools.tree.serverInfo();
  const definitions = models.filter(
    ({ storage }) => storage.kind === 'tree' || hasFeature(info.version, 'tables'),
  );
  const nodes = await listNodes(pools.tree);
  return [
    ...checkServer(info, models),
    ...(await checkPrivileges(executorFor, username, definitions)),
    ...(await checkSettings(nodes, (id) => readConfiguration(runner, id))),
    ...(await checkNodes(nodes, addresses[0]!, logIn)),
    ...(await checkSchema({ definitions, executorFor })),
  ];
}
