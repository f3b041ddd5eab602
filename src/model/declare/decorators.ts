import type { DataTypeName } from '../../core/data/data-type.js';
import { ModelError } from '../../core/errors.js';
import { checkArgumentCount } from '../../core/input/options.js';
import { applyRules, recordOn } from './class-record.js';
import { columnArguments } from './column.js';
import type {
  AttributeOptions,
  FieldOptions,
  KeyOptions,
  PropertyDeclaration,
  TableOptions,
  TreeOptions,
} from './declaration.js';
import type { ModelClass } from './declaration.js';
import { watchForMissingFlag } from './missing-flag.js';

/** A class decorator of either flavour, experimental or standard. */
export type DeviceDecorator = (target: ModelClass, context?: { readonly kind: 'class' }) => void;

/** A property decorator of either flavour, experimental or standard. */
export interface ColumnDecorator {
  (prototype: object, property: string): void;
  (value: unknown, context: { readonly kind: 'field' | 'accessor'; readonly name: string | symbol }): void;
}

/**
 * Makes a class a model of IoTDB's tree. Its devices live at `path`, one node further down for each `@Key`.
 * @example
 * ```ts
 * @Device('root.wind.turbines', { ttl: '90d' })
 * ```
 */
export function Device(path: string, options?: TreeOptions): DeviceDecorator;
/** Makes a class a model of one table. Its keys become tags. */
export function Device(options: TableOptions): DeviceDecorator;
export function Device(location: string | TableOptions, options?: TreeOptions): DeviceDecorator {
  if (typeof location === 'function')
    throw new ModelError("@Device needs a place, as in @Device('root.wind.turbines').");
  checkArgumentCount(arguments, 2, '@Device', ModelError);
  const stopWatching = watchForMissingFlag();
  return (target, context) => {
    stopWatching();
    recordOn(target).device = { location, options };
    applyRules(target, (context as ClassDecoratorContext | undefined)?.metadata);
  };
}

/** Without its parentheses, a decorator gets the property's name, or a context that holds it, as its second argument. */
function isBareUse([first, second]: readonly unknown[]): boolean {
  if (typeof second === 'string') return typeof first === 'object' || typeof first === 'function';
  return typeof (second as Partial<ClassFieldDecoratorContext> | undefined)?.addInitializer === 'function';
}

function column(role: PropertyDeclaration['role'], given: readonly unknown[]): ColumnDecorator {
  const decorator = `@${role[0]!.toUpperCase()}${role.slice(1)}`;
  if (isBareUse(given)) throw new ModelError(`Write ${decorator}() with its parentheses.`);
  const declared = columnArguments(role, given, decorator);
  return (target: unknown, context: unknown): void => {
    const standard = typeof context === 'object' ? (context as ClassFieldDecoratorContext) : undefined;
    const property = standard ? standard.name : context;
    if (
      typeof property !== 'string' ||
      typeof target === 'function' ||
      standard?.static ||
      standard?.private
    ) {
      throw new ModelError(`${String(property)} cannot be stored: only public instance properties can.`);
    }
    const holder = standard ? standard.metadata : (target as object).constructor;
    if (!holder) {
      throw new ModelError(
        `${property}: this compiler gives decorators no metadata. Use TypeScript 5.2 or newer.`,
      );
    }
    recordOn(holder).properties.push({ property, ...declared });
  };
}

/** Marks a property that names the device: one path node, or one tag. A string, or with `'number'` an integer. */
export function Key(type?: 'string' | 'number', options?: KeyOptions): ColumnDecorator;
/** Marks a string property that names the device. */
export function Key(options: KeyOptions): ColumnDecorator;
export function Key(...given: unknown[]): ColumnDecorator {
  return column('key', given);
}

/** Marks the row's time: a `Date`, with `'ms'` an epoch number, with `'us'` or `'ns'` an epoch bigint. */
export function Time(unit?: 'ms' | 'us' | 'ns'): ColumnDecorator;
export function Time(...given: unknown[]): ColumnDecorator {
  return column('time', given);
}

/** Marks a measured value. Without `type`, that comes from `iotdb-orm generate` or from the compiler's metadata. */
export function Field(type?: DataTypeName, options?: FieldOptions): ColumnDecorator;
/** Marks a measured value whose type is inferred. */
export function Field(options: FieldOptions): ColumnDecorator;
export function Field(...given: unknown[]): ColumnDecorator {
  return column('field', given);
}

/** Marks a string that has one value for the whole device, which a row without it leaves alone. Tables only. */
export function Attribute(options?: AttributeOptions): ColumnDecorator;
export function Attribute(...given: unknown[]): ColumnDecorator {
  return column('attribute', given);
}
