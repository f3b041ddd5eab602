// Shows the weather data in the studio until Ctrl-C. In your own project, `npx iotdb-orm studio` is all it takes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { connect } from 'iotdb-orm';
import { createNamespace } from 'iotdb-orm/testing';
import { models } from './iotdb.generated.js';
import { Observation } from './observation.js';
import { readObservations } from './read-observations.js';

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

console.log(process.env.IOTDB_URL ? 'Using the server of IOTDB_URL.' : 'Starting a local IoTDB…');
await using place = await createNamespace();
await using db = await connect({ url: place.url, models });
await db.schema.push();
const { rows } = await db.repository(Observation).insert(readObservations());
console.log(`Inserted ${rows} daily observations (NOAA, by way of vega-datasets).`);

const args = [
  pathOf('../../dist/codegen/cli/main.js'),
  'studio',
  '--project',
  pathOf('.'),
  ...process.argv.slice(2),
];
const studio = spawn(process.execPath, args, {
  stdio: 'inherit',
  env: { ...process.env, IOTDB_URL: place.url },
});
// This process outlives the studio, to drop the data.
for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => studio.kill(signal));
[process.exitCode] = await once(studio, 'exit');
