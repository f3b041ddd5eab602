import type { Certificate } from './certificate.js';
import type { LocalNode } from '../local-server.js';
import { LocalServerError } from '../local-server-error.js';
import { CONFIG_NODE, DATA_NODE, NodeProcess } from './node-process.js';
import { clientPort, nodeSettings } from './node-settings.js';
import { LOOPBACK } from './ports.js';
import { untilReady } from './readiness.js';
import { nodeDirectory, type ServerHome } from './server-home.js';
import type { ServerPlan } from '../server-options.js';

/** What the JVMs of one server have in common. */
export interface GroupSetup {
  readonly plan: ServerPlan;
  readonly home: ServerHome;
  readonly java: string;
  readonly jars: string;
  readonly certificate: Certificate | undefined;
}

/** The JVMs of one server. A lone DataNode shares its JVM with the ConfigNode; in a cluster each has its own. */
export class NodeGroup {
  readonly nodes: readonly LocalNode[];
  readonly #setup: GroupSetup;
  readonly #dataNodes: NodeProcess[] = [];
  readonly #configNodes: NodeProcess[] = [];
  #stopping = false;

  constructor(setup: GroupSetup) {
    this.#setup = setup;
    this.nodes = Array.from({ length: setup.plan.nodes }, (_, at) => this.#describe(at));
  }

  async start(): Promise<void> {
    if (this.nodes.length > 1) this.#configNodes.push(this.#launch('config'));
    for (const at of this.nodes.keys()) this.#dataNodes.push(this.#launch(at));
    await Promise.all(this.nodes.map((_, at) => this.#untilReady(at, this.#setup.home.resumed)));
  }

  /** Temporary data is not worth the seconds that a clean stop takes. */
  async stop(): Promise<void> {
    this.#stopping = true;
    for (const processes of [this.#dataNodes, this.#configNodes]) {
      await Promise.all(processes.map((jvm) => (this.#setup.home.temporary ? jvm.kill() : jvm.stop())));
    }
  }

  async ended(): Promise<void> {
    const first = await Promise.race(
      [...this.#dataNodes, ...this.#configNodes].map((jvm) => jvm.ended().then(() => jvm)),
    );
    if (!this.#stopping) throw first.crash();
  }

  #describe(at: number): LocalNode {
    const port = clientPort(this.#setup.plan, this.#setup.home.basePort, at);
    const current = (): NodeProcess => this.#dataNodes[at]!;
    let restarting: Promise<void> | undefined;
    return {
      host: LOOPBACK,
      port,
      nodeUrl: `${LOOPBACK}:${port}`,
      get pid() {
        return current().pid;
      },
      kill: () => current().kill(),
      restart: () => (restarting ??= this.#restart(at).finally(() => (restarting = undefined))),
    };
  }

  async #restart(at: number): Promise<void> {
    await this.#dataNodes[at]!.stop();
    if (this.#stopping) {
      throw new LocalServerError('SERVER_FAILED', 'A node cannot restart after stop(). Start a new server.');
    }
    this.#dataNodes[at] = this.#launch(at);
    await this.#untilReady(at, true);
  }

  #launch(node: number | 'config'): NodeProcess {
    const { plan, home, java, jars, certificate } = this.#setup;
    const ownClass = node === 'config' ? CONFIG_NODE : DATA_NODE;
    return new NodeProcess({
      java,
      jars,
      heap: plan.heap,
      tuning: plan.tuning,
      directory: nodeDirectory(home.directory, node),
      nodeClasses: plan.nodes === 1 ? [CONFIG_NODE, DATA_NODE] : [ownClass],
      settings: {
        ...nodeSettings(plan, home.basePort, node === 'config' ? 0 : node),
        ...certificate?.settings,
      },
      temporary: home.temporary ? home.directory : undefined,
    });
  }

  #untilReady(at: number, resumed: boolean): Promise<void> {
    const { plan, certificate } = this.#setup;
    return untilReady({
      login: {
        host: LOOPBACK,
        port: this.nodes[at]!.port,
        tls: certificate && { ca: certificate.ca },
        enableRPCCompression: plan.compact,
        enableRedirection: false,
        retry: { attempts: 1 },
      },
      processes: [this.#dataNodes[at]!, ...this.#configNodes],
      resumed,
    });
  }
}
