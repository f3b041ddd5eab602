import 'reflect-metadata';
import type { InferredType, ModelDeclaration, PropertyDeclaration, Rule } from './declaration.js';
import type { ModelClass } from './declaration.js';

// Standard decorators share data through Symbol.metadata, which Node 20 lacks. Compilers look for this stand-in.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));
/** Registered, so that two installed copies of this package agree. */
const RECORD = Symbol.for('iotdb-orm.class-record');

/** What the decorators of one class said, without those of its ancestors. */
interface ClassRecord {
  readonly properties: PropertyDeclaration[];
  device?: Pick<ModelDeclaration, 'location' | 'options'>;
  /** A class that extends this one directly, and adds no column, is the same device. So it can add methods. */
  sharesDevice?: boolean;
  /** How many of `properties` have had their `rules` handed to class-validator. */
  ruled: number;
}

function own<T>(holder: unknown, key: symbol): T | undefined {
  return holder && Object.hasOwn(holder, key) ? (Reflect.get(holder, key) as T) : undefined;
}

/** `holder` is the class under experimental decorators, and its metadata object under standard ones. */
export function recordOn(holder: object): ClassRecord {
  if (!own(holder, RECORD)) Object.defineProperty(holder, RECORD, { value: { properties: [], ruled: 0 } });
  return own(holder, RECORD)!;
}

/** The records of a class and of its ancestors, eldest first. */
function lineage(target: ModelClass, metadata = own<object>(target, METADATA)): [ModelClass, ClassRecord][] {
  const parent = Object.getPrototypeOf(target) as ModelClass;
  const records = [own<ClassRecord>(target, RECORD), own<ClassRecord>(metadata, RECORD)];
  return [
    ...(parent === Function.prototype ? [] : lineage(parent)),
    ...records.flatMap((record): [ModelClass, ClassRecord][] => (record ? [[target, record]] : [])),
  ];
}

/** Applies each `rules` option as if it were a decorator, so that class-validator itself sees it too. */
export function applyRules(target: ModelClass, metadata?: object): void {
  for (const [owner, record] of lineage(target, metadata)) {
    for (const { property, options } of record.properties.slice(record.ruled)) {
      const rules: unknown[] = Array.isArray(options?.rules) ? options.rules : [];
      for (const rule of rules)
        if (typeof rule === 'function') (rule as Rule)(owner.prototype as object, property);
    }
    record.ruled = record.properties.length;
  }
}

const REFLECTED = new Map<unknown, InferredType>([
  [Boolean, { type: 'BOOLEAN' }],
  [Number, { type: 'DOUBLE', held: 'number' }],
  [BigInt, { type: 'INT64', held: 'bigint' }],
  [String, { type: 'TEXT', held: 'string' }],
  [Date, { type: 'TIMESTAMP', held: 'Date' }],
  [Uint8Array, { type: 'BLOB' }],
  [Buffer, { type: 'BLOB' }],
]);

/** A class's declaration, with the types that its compiler emitted; `undefined` if it has no `@Device`. */
export function declarationOf(target: ModelClass): ModelDeclaration | undefined {
  const records = lineage(target);
  const [nearest, nearestRecord] = records.at(-1) ?? [];
  const shared =
    nearest === Object.getPrototypeOf(target) && nearestRecord?.sharesDevice && nearestRecord.device;
  const device = records.find(([owner, record]) => owner === target && record.device)?.[1].device ?? shared;
  if (!device) return undefined;

  const properties: PropertyDeclaration[] = [];
  for (const [owner, record] of records) {
    const inherited = properties.map(({ property }) => property);
    for (const declared of record.properties) {
      const reflected: unknown = Reflect.getOwnMetadata(
        'design:type',
        owner.prototype as object,
        declared.property,
      );
      const overridden = inherited.indexOf(declared.property);
      properties[overridden < 0 ? properties.length : overridden] = {
        ...declared,
        inferred: REFLECTED.get(reflected),
      };
      // A second decorator on the same property is then kept, for defineModel to refuse.
      if (overridden >= 0) inherited[overridden] = '';
    }
  }
  return { name: target.name, ...device, properties };
}
