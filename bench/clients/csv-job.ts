// One job of bench/csv.ts, in a process of its own so that its memory can be measured. It prints its figures as JSON.
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse';
import { connect, Device, Field, Key, Time } from 'iotdb-orm';

const [job, url, path, name] = process.argv.slice(2) as [string, string, string, string];

@Device(`root.csv.${name}`)
class Sample {
  @Key() id!: string;
  @Time() time!: Date;
  @Field('DOUBLE') power!: number;
  @Field('DOUBLE') voltage!: number;
  @Field('DOUBLE') current!: number;
  @Field('DOUBLE', { nullable: true }) wind!: number | null;
  @Field('FLOAT') rpm!: number;
  @Field('FLOAT') celsius!: number;
  @Field('INT32') status!: number;
  @Field('INT64') energy!: bigint;
  @Field('BOOLEAN') running!: boolean;
  @Field('TEXT') mode!: string;
}

await using db = await connect({ url, models: [Sample] });
await db.schema.push();
const samples = db.repository(Sample);

const [start, cpuAtStart] = [performance.now(), process.cpuUsage()];
if (job === 'parse') await pipeline(createReadStream(path), parse().resume());
else if (job === 'import') await samples.importCsv(path);
else await pipeline(samples.query().csv(), createWriteStream(path));
const seconds = (performance.now() - start) / 1000;
const { user, system } = process.cpuUsage(cpuAtStart);
const megabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
const rows = job === 'import' ? await samples.query().count() : undefined;
console.log(JSON.stringify({ seconds, cpuSeconds: (user + system) / 1e6, megabytes, rows }));
