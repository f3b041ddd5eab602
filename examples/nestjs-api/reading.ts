import { Length, Max, Min } from 'class-validator';
import { Device, Field, Key, Time } from 'iotdb-orm';

/** The request body and the model in one: `parse` and `insert` apply the same rules. */
@Device('root.grid.meters')
export class Reading {
  @Key() @Length(1, 64) meter!: string;
  @Time() time!: Date;
  @Field() @Min(0) @Max(50_000) watts!: number;
  @Field({ optional: true }) note?: string;
}
