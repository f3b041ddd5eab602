import { connect } from 'iotdb-orm';
import { createNamespace } from 'iotdb-orm/testing';
import { chart } from './chart.js';
import { models } from './iotdb.generated.js';
import { Observation } from './observation.js';
import { readObservations } from './read-observations.js';

console.log(process.env.IOTDB_URL ? 'Using the server of IOTDB_URL.' : 'Starting a local IoTDB…');
// Names of our own on that server, dropped at the end. An application would simply pass its URL to connect.
await using place = await createNamespace();
await using db = await connect({ url: place.url, models });
await db.schema.push();

const observations = db.repository(Observation);
const { rows } = await observations.insert(readObservations());
console.log(`Inserted ${rows} daily observations (NOAA, by way of vega-datasets).\n`);

const monthly = await observations
  .query()
  .range('2012-01-01T00:00Z', '2016-01-01T00:00Z')
  .groupBy('city')
  .window('1mo')
  .aggregate((a) => ({ mean: a.avg('temperature') }))
  .all();

for (const { city } of await observations.devices()) {
  const months = monthly.flatMap(({ time, mean, ...key }) =>
    key.city === city && mean !== null ? { time, mean } : [],
  );
  console.log(chart(`${city}: monthly mean temperature, °C`, months));
}

const climates = observations
  .query()
  .groupBy('city')
  .aggregate((a) => ({
    median: a.median('temperature'),
    strongWind: a.percentile('wind', 0.95),
    wetMillis: a.timeIn({ precipitation: { gt: 0 } }),
  }));

for await (const { city, median, strongWind, wetMillis } of climates) {
  const wetDays = (wetMillis ?? 0) / 86_400_000;
  console.log(
    `${city}: median ${median?.toFixed(1)} °C, ${wetDays} wet days, wind above ${strongWind?.toFixed(1)} m/s on 5% of days`,
  );
}
