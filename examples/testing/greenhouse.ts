// The app under test. It takes a URL and knows nothing of tests or namespaces.
import { connect, Device, Field, Key, Time } from 'iotdb-orm';

@Device('root.greenhouse.climate')
class Climate {
  @Key('string') bed!: string;
  @Time() time!: Date;
  @Field('DOUBLE') celsius!: number;
}

export type Greenhouse = Awaited<ReturnType<typeof openGreenhouse>>;

export async function openGreenhouse(url: string) {
  const db = await connect({ url, models: [Climate] });
  await db.schema.push();
  const climate = db.repository(Climate);
  return {
    record: (bed: string, celsius: number) => climate.insert({ bed, time: new Date(), celsius }),
    readings: () => climate.query().count(),
    async frozenBeds() {
      const latest = await climate.latest();
      return latest.filter(({ celsius }) => celsius !== null && celsius < 0).map(({ bed }) => bed);
    },
    close: () => db.close(),
  };
}
