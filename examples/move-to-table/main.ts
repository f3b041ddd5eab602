// Moves a tree model's data into a table, in flat memory, and verifies the copy row by row.
import { isDeepStrictEqual } from 'node:util';
import { connect, Device, Field, Key, Time } from 'iotdb-orm';
import { createNamespace } from 'iotdb-orm/testing';

abstract class Turbine {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field() meanPower!: number;
  @Field('TEXT', { nullable: true }) fault!: string | null;
}

@Device('root.wind.turbines')
class InTree extends Turbine {}

@Device({ database: 'wind', table: 'turbines' })
class InTable extends Turbine {}

function* history(rows: number) {
  for (let at = 0; at < rows; at++) {
    yield {
      id: `t${at % 10}`,
      time: 1.7e12 + at * 100,
      meanPower: at % 9000,
      fault: at % 997 === 0 ? 'gust' : null,
    };
  }
}

await using place = await createNamespace();
await using db = await connect({ url: place.url, models: [InTree, InTable] });
await db.schema.push();
const [tree, table] = [db.repository(InTree), db.repository(InTable)];
await tree.insert(history(Number(process.env.ROWS ?? 1_000_000)));

const { rows } = await table.insert(tree.query());
console.log(`Copied ${rows} rows.`);

let verified = 0;
for (const device of await tree.devices()) {
  const copies = table.query().where(device).rows();
  for await (const original of tree.query().where(device)) {
    const { value: copy } = await copies.next();
    if (!isDeepStrictEqual({ ...original }, { ...copy }))
      throw new Error(`The copy of ${JSON.stringify(original)} differs.`);
    verified++;
  }
  await copies.return?.();
}
if ((await table.query().count()) !== verified) throw new Error('The table has rows that the tree has not.');
console.log(
  `Verified ${verified} rows. Peak memory: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB.`,
);
