// A program for IoTDB's Java Session, ported call by call. Each comment shows the Java that the line replaces.
import {
  Aggregation,
  CompressionType,
  MeasurementSchema,
  Session,
  Tablet,
  TSDataType,
  TSEncoding,
} from 'iotdb-orm/session';
import { createNamespace } from 'iotdb-orm/testing';

await using place = await createNamespace();
const { hostname, port, username, password } = new URL(place.url);
const database = `root.${place.name}_factory`;
const press = `${database}.press1`;

// Session session = new Session.Builder().host(host).port(port).username(user).password(password).build();
const session = new Session.Builder()
  .host(hostname)
  .port(Number(port || 6667))
  .username(decodeURIComponent(username) || 'root')
  .password(decodeURIComponent(password) || 'root')
  .build();
await session.open(false);

await session.setStorageGroup(database);
await session.createTimeseries(`${press}.force`, TSDataType.DOUBLE, TSEncoding.GORILLA, CompressionType.LZ4);

// session.insertRecord(press, 0L, List.of("force", "strokes"), List.of(DOUBLE, INT64), List.of(0.0, 0L));
await session.insertRecord(press, 0, ['force', 'strokes'], [TSDataType.DOUBLE, TSDataType.INT64], [0, 0n]);

const schemas = [
  new MeasurementSchema('force', TSDataType.DOUBLE),
  new MeasurementSchema('strokes', TSDataType.INT64),
];
const tablet = new Tablet(press, schemas, 100);
for (let second = 1; second < 300; second++) {
  const row = tablet.rowSize++;
  tablet.addTimestamp(row, second * 1000);
  tablet.addValue('force', row, second % 50 === 0 ? null : second / 2);
  tablet.addValue('strokes', row, BigInt(second));
  if (tablet.rowSize === tablet.getMaxRowNumber()) {
    await session.insertTablet(tablet);
    tablet.reset();
  }
}
await session.insertTablet(tablet);

// while (dataSet.hasNext()) { RowRecord row = dataSet.next(); … }
const raw = await session.executeRawDataQuery([`${press}.force`, `${press}.strokes`], 49_000, 52_000);
while (await raw.hasNext()) {
  const row = await raw.next();
  console.log(`${row?.timestamp}: ${row?.fields.map(String).join(', ')}`);
}

// A data set is also an async iterable, which closes itself.
const counts = await session.executeAggregationQuery(
  [`${press}.force`],
  [Aggregation.COUNT],
  0,
  300_000,
  100_000,
);
for await (const { timestamp, fields } of counts)
  console.log(`from ${timestamp}: ${fields[0]} values of force`);

await session.close();
