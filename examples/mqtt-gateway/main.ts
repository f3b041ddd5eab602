import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Aedes } from 'aedes';
import { connect } from 'iotdb-orm';
import { createNamespace } from 'iotdb-orm/testing';
import { connectAsync } from 'mqtt';
import { Climate, startGateway } from './gateway.js';

const SENSORS = ['boiler', 'cellar', 'roof'];
const READINGS = 600;

const broker = await Aedes.createBroker();
const listener = createServer({ noDelay: true }, (socket) => broker.handle(socket)).listen(0, '127.0.0.1');
await once(listener, 'listening');
const brokerUrl = `mqtt://127.0.0.1:${(listener.address() as AddressInfo).port}`;

await using place = await createNamespace();
await using db = await connect({ url: place.url, models: [Climate] });
await db.schema.push();

// A real gateway keeps one directory for good, so that each start delivers what the one before left.
const spool = await mkdtemp(join(tmpdir(), 'gateway-spool-'));
const climate = db.repository(Climate);
const writer = climate.writer({
  spool,
  onError: (error, rows) => console.error(`IoTDB rejected ${rows.length} rows: ${error.message}`),
});
const gateway = await startGateway(brokerUrl, climate, writer);

const sensors = await connectAsync(brokerUrl);
await sensors.publishAsync('sensors/roof', '{"time":0,"celsius":900}', { qos: 1 });
const start = Math.floor(Date.now() / 1000) - READINGS;
for (let at = 0; at < READINGS; at++) {
  const time = at % 2 === 0 ? start + at : new Date((start + at) * 1000).toISOString();
  const reading = { time, celsius: 20 + 5 * Math.sin(at / 50) };
  await sensors.publishAsync(`sensors/${SENSORS[at % SENSORS.length]}`, JSON.stringify(reading), { qos: 1 });
}
while (writer.stats().accepted < READINGS) await sleep(20);

await Promise.all([sensors.endAsync(), gateway.endAsync()]);
await writer.close();
broker.close(() => listener.close());
await rm(spool, { recursive: true });

const stored = climate
  .query()
  .groupBy('sensor')
  .aggregate((a) => ({ readings: a.count(), warmest: a.max('celsius') }));
for await (const { sensor, readings, warmest } of stored) {
  console.log(`${sensor}: ${readings} readings, at most ${warmest?.toFixed(1)} °C`);
}
