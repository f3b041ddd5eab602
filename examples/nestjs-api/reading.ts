import { Type } from 'class-transformer';
import { IsDate, IsNumber, IsOptional, IsString, Length, Max, Min } from 'class-validator';
import { Device, Field, Key, Time } from 'iotdb-orm';

/** The request body and the model in one: Nest's pipe and the repository honour the same rules. */
@Device('root.grid.meters')
export class Reading {
  @Key() @IsString() @Length(1, 64) meter!: string;
  @Time() @Type(() => Date) @IsDate() time!: Date;
  @Field() @IsNumber() @Min(0) @Max(50_000) watts!: number;
  @Field({ optional: true }) @IsOptional() @IsString() note?: string;
}
