import { Field, Key, Time } from '../../../src/index.js';

export class Turbine {
  @Key() farm!: string;
  @Key('number') id!: number;
  @Time() time!: Date;
  @Field('DOUBLE', { nullable: true }) power!: number | null;
  @Field('FLOAT', { nullable: true }) rpm!: number | null;
  @Field('TEXT', { nullable: true }) fault!: string | null;
}

export const HOUR = 3_600_000;
export const START = Date.UTC(2024, 0, 1);

export const hour = (count: number) => new Date(START + count * HOUR);

export function reading(farm: string, id: number, at: number, fields: Partial<Turbine>) {
  return { farm, id, time: hour(at), power: null, rpm: null, fault: null, ...fields };
}

/** In order of keys, then time. */
export const READINGS = [
  reading('north', 2, 0, { power: 10, rpm: 1.5 }),
  reading('north', 2, 1, { power: 20 }),
  reading('north', 2, 4, { power: 50, fault: 'ice' }),
  reading('north', 10, 1, { rpm: 3 }),
  reading('north', 10, 2, { power: 7 }),
  reading('south', 2, 3, { fault: 'wind' }),
];

export const plain = <T extends object>(rows: T[]) => rows.map((row) => ({ ...row }));
