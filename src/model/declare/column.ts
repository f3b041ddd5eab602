import type { DataTypeName } from '../../core/data/data-type.js';
import { ModelError } from '../../core/errors.js';
import { checkArgumentCount } from '../../core/input/options.js';
import type { AttributeOptions, FieldOptions, KeyOptions, PropertyDeclaration } from './declaration.js';

/** One property of a model, as a function of `column` describes it. `T` is the type of its values. */
export interface ColumnDeclaration<T = unknown> {
  /** What the property is to its model. */
  readonly role: 'key' | 'time' | 'field' | 'attribute';
  /** Only a type: it is never set. */
  readonly valueType?: readonly [T];
}

/** The values of each data type. */
interface ValueTypes {
  BOOLEAN: boolean;
  INT32: number;
  INT64: bigint;
  FLOAT: number;
  DOUBLE: number;
  TEXT: string;
  STRING: string;
  TIMESTAMP: Date;
  DATE: string;
  BLOB: Uint8Array;
}

/** Tells the compiler what a transform's `from` is given. */
interface TransformOf<Stored> {
  transform?: { from(stored: Stored): unknown; to(value: never): unknown };
}

/** An inferred object type is not checked for misspelt members without this. */
type OnlyKnown<Given, Known> = Given & { [K in Exclude<keyof Given, keyof Known>]: never };

type PresentValue<Plain, Options> = Options extends { values: readonly (infer Listed)[] }
  ? Listed
  : Options extends { transform: { from(stored: never): infer Value } }
    ? Value
    : Options extends { as: 'number' }
      ? number
      : Plain;

/** `Then` if the flag may be true, `Else` if it may be false or left out. */
type IfFlag<Options, Flag extends string, Then, Else = never> = Flag extends keyof Options
  ? Options[Flag] extends infer Value
    ? Value extends true
      ? Then
      : Else
    : never
  : Else;

/** The functions that describe a model's properties to `defineDevice`. They take the decorators' arguments. */
export interface ColumnBuilders {
  /** A string that names the device: one path node, or one tag. */
  key(options?: KeyOptions): ColumnDeclaration<string>;
  /** A string, or with `'number'` an integer, that names the device. */
  key<Type extends 'string' | 'number'>(
    type: Type,
    options?: KeyOptions,
  ): ColumnDeclaration<Type extends 'number' ? number : string>;
  /** The row's time, as a `Date`. */
  time(): ColumnDeclaration<Date>;
  /** The row's time: with `'ms'` an epoch number, with `'us'` or `'ns'` an epoch bigint. */
  time<Unit extends 'ms' | 'us' | 'ns'>(unit: Unit): ColumnDeclaration<Unit extends 'ms' ? number : bigint>;
  /** A measured value. */
  field<
    Type extends DataTypeName,
    const Options extends FieldOptions = object,
    As extends FieldOptions['as'] = undefined,
  >(
    type: Type,
    options?: OnlyKnown<Options, FieldOptions> & { as?: As } & TransformOf<
        As extends 'number' ? number : ValueTypes[Type]
      >,
  ): ColumnDeclaration<
    | PresentValue<ValueTypes[Type], Options>
    | IfFlag<Options, 'nullable', null>
    | IfFlag<Options, 'optional', undefined>
  >;
  /** A string that has one value for the whole device, which a row without it leaves alone. Tables only. */
  attribute<const Options extends AttributeOptions = object>(
    options?: OnlyKnown<Options, AttributeOptions> & TransformOf<string>,
  ): ColumnDeclaration<PresentValue<string, Options> | IfFlag<Options, 'optional', undefined, null>>;
}

/** A property's declaration, less its name. */
export type ColumnArguments = Omit<PropertyDeclaration, 'property'>;

/** Sorts the arguments of a decorator or a `column` function: a type, then options; either may be left out. */
export function columnArguments(
  role: PropertyDeclaration['role'],
  given: readonly unknown[],
  caller: string,
): ColumnArguments {
  const startsWithOptions = typeof given[0] === 'object' || role === 'attribute';
  checkArgumentCount(given, startsWithOptions || role === 'time' ? 1 : 2, caller, ModelError);
  const [type, options = {}] = startsWithOptions ? [undefined, given[0]] : given;
  return { role, type, options } as ColumnArguments;
}

function builder(role: PropertyDeclaration['role']): (...given: unknown[]) => ColumnArguments {
  return (...given) => columnArguments(role, given, `column.${role}`);
}

/** Describes a model's properties to `defineDevice`. */
export const column: ColumnBuilders = {
  key: builder('key'),
  time: builder('time'),
  field: builder('field'),
  attribute: builder('attribute'),
};
