import { NANOS_PER_TICK } from '../../src/core/data/precision.js';
import { hasFeature, isTestedVersion } from '../../src/core/server/versions.js';
import type { ModelDefinition } from '../../src/model/declare/definition.js';
import type { ServerInfo } from '../../src/session/executor.js';
import type { Finding } from './finding.js';

/** The version, the precision and the data models, and whether the project's models fit them. */
export function checkServer(
  { version, precision }: ServerInfo,
  models: readonly ModelDefinition[],
): Finding[] {
  const hasTables = hasFeature(version, 'tables');
  const findings: Finding[] = [
    isTestedVersion(version)
      ? { topic: 'server', level: 'ok', text: `IoTDB ${version}` }
      : {
          topic: 'server',
          level: 'warning',
          text: `IoTDB ${version} is not a version that iotdb-orm was tested on`,
          cure: 'It gets every workaround. Run your own tests against it before production.',
        },
    { topic: 'server', level: 'ok', text: `times have the precision ${precision}` },
    { topic: 'models', level: 'ok', text: hasTables ? 'tree and table' : 'tree only' },
  ];
  for (const { name, storage, time } of models) {
    if (storage.kind === 'table' && !hasTables) {
      const cure = 'Upgrade to IoTDB 2.0.1 or newer, or give the model a path in the tree.';
      findings.push({ topic: 'models', level: 'problem', text: `${name} is a table`, cure });
    }
    if (time.unit !== 'date' && NANOS_PER_TICK[time.unit] < NANOS_PER_TICK[precision]) {
      findings.push({
        topic: 'models',
        level: 'warning',
        text: `${name}.${time.property} is in ${time.unit}, so the server refuses times that are not whole ${precision}`,
        cure: `Round the times, or start a new server with timestamp_precision=${time.unit}.`,
      });
    }
  }
  return findings;
}
