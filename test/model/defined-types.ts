// Compiled by define-device.test.ts, and never run.
import { type Client, column, defineDevice } from 'iotdb-orm';

type Same<A, B> = (<X>() => X extends A ? 1 : 2) extends <X>() => X extends B ? 1 : 2 ? true : false;
declare function pin<A, B>(same: Same<A, B>): void;
declare const db: Client;
declare const isSparse: boolean;

export const Pump = defineDevice(
  { database: 'plant', table: 'pumps' },
  {
    id: column.key(),
    site: column.key({ name: 'plant' }),
    line: column.key('number'),
    time: column.time(),
    running: column.field('BOOLEAN'),
    power: column.field('DOUBLE', { nullable: true }),
    flow: column.field('FLOAT', { as: 'decimal', optional: true }),
    rpm: column.field('INT32', { nullable: false }),
    wear: column.field('INT32', { nullable: isSparse }),
    total: column.field('INT64'),
    starts: column.field('INT64', { as: 'number' }),
    state: column.field('TEXT', { values: ['on', 'off'], nullable: true }),
    gear: column.field('INT32', { values: [1, 2] }),
    serviced: column.field('TIMESTAMP'),
    built: column.field('DATE'),
    photo: column.field('BLOB'),
    notes: column.field('STRING', {
      transform: { to: (notes: string[]) => notes.join(), from: (text) => text.split(',') },
    }),
    spent: column.field('INT64', {
      as: 'number',
      transform: { to: (spent: string) => Number(spent), from: (cents) => cents.toFixed() },
    }),
    maker: column.attribute(),
    model: column.attribute({ optional: true }),
  },
);

pin<
  InstanceType<typeof Pump>,
  {
    id: string;
    site: string;
    line: number;
    time: Date;
    running: boolean;
    power: number | null;
    flow?: number | undefined;
    rpm: number;
    wear: number | null;
    total: bigint;
    starts: number;
    state: 'on' | 'off' | null;
    gear: 1 | 2;
    serviced: Date;
    built: string;
    photo: Uint8Array;
    notes: string[];
    spent: string;
    maker: string | null;
    model?: string | undefined;
  }
>(true);

const times = { ms: column.time('ms'), us: column.time('us'), ns: column.time('ns') };
export const Times = defineDevice('root.plant.times', times, { ttl: '1d' });
pin<InstanceType<typeof Times>, { ms: number; us: bigint; ns: bigint }>(true);

export class Valve extends defineDevice('root.plant.valves', {
  time: column.time(),
  state: column.field('TEXT', { values: ['open', 'shut'] }),
  angle: column.field('FLOAT', { nullable: true }),
}) {
  isOpen(): boolean {
    return this.state === 'open';
  }
}

const valves = db.repository(Valve);
await valves.insert({ time: new Date(), state: 'open' });
export const found = await valves.query().where({ state: 'shut' }).first();
pin<NonNullable<typeof found>, Valve>(true);

// @ts-expect-error Not among the values.
await valves.insert({ time: new Date(), state: 'ajar' });
// @ts-expect-error A required field is missing.
await valves.insert({ time: new Date() });
// @ts-expect-error No such option.
column.field('DOUBLE', { nullable: true, nulable: true });
// @ts-expect-error No such type.
column.field('REAL');
// @ts-expect-error The function is not called.
defineDevice('root.plant.pumps', { time: column.time });
