import fc from 'fast-check';
import { Attribute, Field, Key, Time } from '../../../src/index.js';
import type { Row } from './naive-evaluator.js';

const nullable = { nullable: true };

export class Sample {
  @Key() farm!: string;
  @Key('number') unit!: number;
  @Time('ns') time!: bigint;
  @Field('DOUBLE', nullable) double!: number | null;
  @Field('FLOAT', nullable) float!: number | null;
  @Field('INT32', nullable) int!: number | null;
  @Field('INT64', nullable) big!: bigint | null;
  @Field('TEXT', nullable) text!: string | null;
  @Field('STRING', nullable) label!: string | null;
  @Field('BOOLEAN', nullable) flag!: boolean | null;
  @Field('DATE', nullable) day!: string | null;
  @Field('TIMESTAMP', nullable) seen!: Date | null;
  @Field('BLOB', nullable) bytes!: Uint8Array | null;
}

export class SampleWithAttribute extends Sample {
  @Attribute() site!: string | null;
}

/** Rows lie at `origin + n * step` nanoseconds. `attributes` is `['site']` for a `SampleWithAttribute`. */
export interface Domain {
  origin: bigint;
  step: bigint;
  /** The greatest `n` either way, by default 22. */
  reach?: number;
  attributes?: string[];
}

const TEXTS = ['', 'a', 'ab', 'B', "it's", 'a%', 'a\\', 'a\n', 'é', '\uffee', '🙂'];
export const VALUES: Record<string, unknown[]> = {
  farm: ['north', 'north 2', 'é', '', 'a`*'],
  unit: [-1, 2, 10],
  site: ['', 'a', 'ab', 'é'],
  double: [-2.5, -1, 0, 0.25, 1, 3, 1000],
  float: [-3, -0, 0, Math.fround(1.1), 2, 2.5, 3, 7, NaN],
  int: [-(2 ** 31), -2, 0, 1, 2, 7],
  big: [-5n, 0n, 3n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n],
  text: TEXTS,
  label: TEXTS,
  flag: [true, false],
  day: ['1999-12-31', '2024-02-29', '2024-03-01'],
  seen: [new Date(-5), new Date(0), new Date(1_700_000_000_000), new Date(1_700_000_000_001)],
  bytes: [Buffer.of(), Buffer.of(0), Buffer.of(0x7f), Buffer.of(0x80, 1)],
};
/** Operands that no row holds. */
export const STRANGERS: Record<string, unknown[]> = {
  farm: ['o', 'time', '*'],
  unit: [2.5, 9],
  double: [0.1, 1e300, -Infinity],
  float: [1e39],
  int: [1.5, -0.5, 2 ** 31, -Infinity],
  big: [2.5, 3, 2n ** 63n, -(2n ** 63n)],
};

export const KEYS = ['farm', 'unit'];
export const FIELDS = Object.keys(VALUES).slice(KEYS.length + 1);
export const propertiesIn = ({ attributes = [] }: Domain) => [...KEYS, 'time', ...FIELDS, ...attributes];

export const oneOf = <T>(choices: T[]) => fc.constantFrom(...choices);
export const sometimes = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
export const timeOn = ({ origin, step, reach = 22 }: Domain) =>
  fc.integer({ min: -reach, max: reach }).map((n) => origin + BigInt(n) * step);

/** Sparse rows, some at the same device and time. Each device lacks some fields altogether. */
export function randomRows(domain: Domain, seed: number): Row[] {
  const device = fc.record({
    farm: oneOf(VALUES.farm!),
    unit: oneOf(VALUES.unit!),
    lacks: fc.subarray(FIELDS, { maxLength: 4 }),
    hasNaN: oneOf([true, false, false]),
    site: fc.option(oneOf(VALUES.site!), { freq: 3 }),
  });
  const devices = fc.sample(device, { seed, numRuns: 9, unbiased: true });
  const cells = Object.fromEntries(
    FIELDS.map((name) => [name, fc.option(oneOf(VALUES[name]!), { freq: 2 })]),
  );
  const row = fc.tuple(
    oneOf(devices),
    timeOn(domain),
    fc.record(cells),
    fc.option(oneOf(FIELDS), { freq: 2 }),
  );
  return fc
    .sample(row, { seed, numRuns: 150, unbiased: true })
    .map(([{ lacks, hasNaN, site, ...keys }, time, values, only], at) => {
      const dropped = (name: string) =>
        lacks.includes(name) || (only !== null && name !== only) || (!hasNaN && Number.isNaN(values[name]));
      const cells = Object.fromEntries(FIELDS.map((name) => [name, dropped(name) ? null : values[name]]));
      const hasSite = site !== null && at % 3 === 0 && FIELDS.some((name) => cells[name] !== null);
      return { ...keys, time, ...cells, ...(domain.attributes && { site: hasSite ? site : null }) };
    });
}

/** Three devices with a row at nearly every time of the domain, in time order. */
export function denseRows({ origin, step, reach = 22, attributes }: Domain, seed: number): Row[] {
  const devices = [
    { farm: 'north', unit: 2 },
    { farm: 'north', unit: 10 },
    { farm: 'é', unit: 2 },
  ];
  const cells = FIELDS.map((name) => {
    const values = VALUES[name]!.filter((value) => !Number.isNaN(value));
    return [name, fc.option(oneOf(values), { freq: 6 })];
  });
  const row = fc.option(fc.record<Row>(Object.fromEntries(cells)), { freq: 20 });
  return fc
    .sample(row, { seed, numRuns: 2 * reach * devices.length, unbiased: true })
    .flatMap((values, at) => {
      const time = origin + BigInt(Math.floor(at / devices.length) - reach) * step;
      return values
        ? { ...devices[at % devices.length], time, ...values, ...(attributes && { site: null }) }
        : [];
    });
}
