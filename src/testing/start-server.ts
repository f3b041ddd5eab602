import { tmpdir } from 'node:os';
import { checkArgumentCount } from '../core/input/options.js';
import { loopbackCertificate } from './server/certificate.js';
import { findJdk, type Jdk } from './server/java-tools.js';
import type { LocalServer } from './local-server.js';
import { explainFileError, LocalServerError } from './local-server-error.js';
import { NodeGroup } from './server/node-group.js';
import { isFree, LOOPBACK } from './server/ports.js';
import { claimHome, type ServerHome } from './server/server-home.js';
import { findJars } from './server/server-jars.js';
import { planServer, type ServerOptions, type ServerPlan } from './server-options.js';

async function checkChosenPorts({ port, nodes }: ServerPlan): Promise<void> {
  if (port === undefined) return;
  for (let wanted = port; wanted < port + nodes; wanted++) {
    if (await isFree(wanted)) continue;
    throw new LocalServerError(
      'PORT_TAKEN',
      `Port ${wanted} of ${LOOPBACK} is taken, or not open to this user. Stop what listens there, or choose another port.`,
    );
  }
}

async function boot(plan: ServerPlan, home: ServerHome, jdk: Jdk, jars: string): Promise<LocalServer> {
  let group: NodeGroup | undefined;
  try {
    const certificate = plan.tls ? await loopbackCertificate(jdk.keytool, home.directory) : undefined;
    group = new NodeGroup({ plan, home, java: jdk.java, jars, certificate });
    await group.start();
    await home.markBooted();
    return describeServer(group, plan, home, jars, certificate?.ca);
  } catch (error) {
    await group?.stop();
    await home.release();
    throw error;
  }
}

function describeServer(
  group: NodeGroup,
  plan: ServerPlan,
  home: ServerHome,
  jarsDirectory: string,
  ca: string | undefined,
): LocalServer {
  const nodeUrls = group.nodes.map((node) => node.nodeUrl);
  const query = (['tls', 'compact'] as const).flatMap((name) => (plan[name] ? `${name}=true` : [])).join('&');
  let stopped: Promise<void> | undefined;
  const stop = (): Promise<void> => (stopped ??= group.stop().then(() => home.release()));
  return {
    url: `iotdb://root:root@${nodeUrls.join(',')}${query && `?${query}`}`,
    nodeUrls,
    host: LOOPBACK,
    port: group.nodes[0]!.port,
    username: 'root',
    password: 'root',
    ca,
    nodes: group.nodes,
    directory: home.directory,
    jarsDirectory,
    stop,
    ended: () => group.ended(),
    [Symbol.asyncDispose]: stop,
  };
}

/**
 * Starts a real IoTDB that listens on loopback only, and resolves once it takes writes. It needs a JDK, and Maven for
 * the first start of each release, which downloads it into the user's cache. With `home` it needs no Maven.
 */
export async function startServer(options: ServerOptions = {}): Promise<LocalServer> {
  checkArgumentCount(arguments, 1, 'startServer');
  const plan = planServer(options);
  const jdk = await findJdk();
  await checkChosenPorts(plan);
  const jars = await findJars(plan);
  try {
    return await boot(plan, await claimHome({ ...plan, version: jars.version }), jdk, jars.directory);
  } catch (error) {
    throw explainFileError(error, plan.directory ?? tmpdir(), 'Choose another data directory.');
  }
}
