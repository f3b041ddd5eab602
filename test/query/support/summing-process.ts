// Streams a summary of every device by the second, and prints how many windows it had and their total.
import { connect, Device, Field, Key, Time } from '../../../src/index.js';

const [url, location, seconds] = process.argv.slice(2) as [string, string, string];
const [database, table] = location.split('.') as [string, string];

@(database === 'root' ? Device(location) : Device({ database, table }))
class Wave {
  @Key() id!: string;
  @Time('ms') time!: number;
  @Field('DOUBLE') value!: number;
}

const db = await connect({ url, models: [Wave] });
const windows = db
  .repository(Wave)
  .query()
  .range(0, Number(seconds) * 1000)
  .groupBy('id')
  .window('1s');
let [count, total] = [0, 0];
for await (const rows of windows.aggregate((a) => ({ mean: a.avg('value') })).batches()) {
  count += rows.length;
  for (const { mean } of rows) total += mean!;
}
console.log(count, total);
await db.close();
