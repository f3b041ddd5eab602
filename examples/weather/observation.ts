import { Min } from 'class-validator';
import { Device, Field, Key, Time } from 'iotdb-orm';

const WEATHER = ['drizzle', 'fog', 'rain', 'snow', 'sun'] as const;

/** One day's weather in one city. `iotdb-orm generate` reads the fields' types from this source. */
@Device('root.noaa.daily')
export class Observation {
  @Key() city!: string;
  @Time() time!: Date;
  /** Degrees Celsius, midway between the day's highest and lowest. */
  @Field() temperature!: number;
  /** Millimetres. */
  @Field() @Min(0) precipitation!: number;
  /** Metres a second. */
  @Field('FLOAT') @Min(0) wind!: number;
  @Field({ values: WEATHER }) weather!: (typeof WEATHER)[number];
}
