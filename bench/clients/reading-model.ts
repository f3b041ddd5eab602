import { Max, Min } from 'class-validator';
import { Device, Field, Key, Time } from 'iotdb-orm';
import { DATABASE, fieldsOf, PATH, TABLE, type Variant } from './workload.js';

const RULES: Readonly<Record<string, PropertyDecorator[]>> = {
  power: [Min(0), Max(9000)],
  rpm: [Min(0), Max(5000)],
  status: [Min(0)],
};

/** What the tasks need to know of a model's rows. */
export interface Reading {
  id: string;
  time: number;
  status: number;
}

/** The plain class declares its fields, as a user's would: that decides how V8 lays out the instances. */
function classFor(variant: Variant): new () => Reading {
  if (variant === 'text' || variant === 'wide') {
    return class OtherReading {
      id!: string;
      time!: number;
      status!: number;
    };
  }
  return class PlainReading {
    id!: string;
    time!: number;
    power!: number;
    energy!: number;
    volts!: number;
    amps!: number;
    rpm!: number;
    pitch!: number;
    heading!: number;
    status!: number;
    counter!: bigint;
    online!: boolean;
  };
}

export function readingModel(variant: Variant): new () => Reading {
  const model = classFor(variant);
  const prototype = model.prototype as object;
  Key()(prototype, 'id');
  Time(variant === 'date' ? undefined : 'ms')(prototype, 'time');
  for (const [name, type] of Object.entries(fieldsOf(variant))) {
    Field(type, { nullable: variant === 'nulls' })(prototype, name);
    for (const rule of RULES[name] ?? []) rule(prototype, name);
  }
  (variant === 'table' ? Device({ database: DATABASE, table: TABLE }) : Device(PATH))(model);
  return model;
}
