import * as rpc from '../../../thrift/stubs.generated.js';
import type { CallRunner } from './call-runner.js';

/** The text of a node's `iotdb-system.properties`, which may hold passwords. Only an administrator may read it. */
export function readConfiguration(runner: CallRunner, nodeId: number): Promise<string> {
  return runner.run({ operation: 'showConfiguration', repeatable: true }, async (session) => {
    const connection = await session.connection(runner.cluster.nodes.home());
    const { status, content } = await connection.call(rpc.showConfiguration, nodeId);
    connection.check(status);
    return content;
  });
}
