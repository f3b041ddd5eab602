import { DATA_TYPES, type DataTypeName, isDataTypeName } from '../../core/data/data-type.js';
import { COMPRESSOR_NAMES } from '../../core/data/encoding.js';
import { ModelError } from '../../core/errors.js';
import { dataEntries, optionsProblem } from '../../core/input/options.js';
import type { PropertyDeclaration } from './declaration.js';
import { hasTemplate, storageRules } from './define-storage.js';
import type { FieldDefinition, KeyDefinition, ModelDefinition, TimeDefinition } from './definition.js';

/** The model that a property belongs to. */
export type Owner = Pick<ModelDefinition, 'name' | 'storage'>;

const ATTRIBUTE_OPTIONS = ['name', 'optional', 'rules', 'transform'];
const SERIES_OPTIONS = ['alias', 'tags', 'attributes'];
const FIELD_OPTIONS = [
  ...ATTRIBUTE_OPTIONS,
  ...SERIES_OPTIONS,
  ...['nullable', 'encoding', 'compressor', 'as', 'values', 'renamedFrom'],
];

export function refuseProperty(model: string, property: string, problem: string): never {
  throw new ModelError(`${model}.${property}: ${problem}.`, { property });
}

/** One property's decorator arguments, read with checks that name it. */
class Arguments {
  constructor(
    private readonly owner: Owner,
    private readonly declaration: PropertyDeclaration,
    known: readonly string[],
  ) {
    const problem = optionsProblem(declaration.options, known);
    if (problem) this.refuse(problem);
  }

  refuse(problem: string): never {
    return refuseProperty(this.owner.name, this.declaration.property, problem);
  }

  flag(option: string): boolean | undefined {
    const value = this.declaration.options[option];
    return value === undefined || typeof value === 'boolean'
      ? value
      : this.refuse(`${option} must be a boolean`);
  }

  oneOf<T extends string>(option: string, choices: readonly T[]): T | null {
    const value = this.declaration.options[option];
    if (value === undefined) return null;
    return (
      choices.find((choice) => choice === value) ?? this.refuse(`${option} must be ${choices.join(' or ')}`)
    );
  }

  labels(option: string): Record<string, string> {
    const entries = dataEntries(this.declaration.options[option] ?? {});
    if (entries?.every(([, label]) => typeof label === 'string')) {
      return Object.fromEntries(entries) as Record<string, string>;
    }
    return this.refuse(`${option} must be an object of strings`);
  }

  /** `problemOf` says why one of them can never be the property's value. */
  values(problemOf: (value: unknown) => string | undefined): (string | number)[] | null {
    const { values } = this.declaration.options;
    if (values === undefined) return null;
    if (!Array.isArray(values) || values.length === 0)
      this.refuse("values must be a list, such as ['on', 'off']");
    return Array.from(values, (value: unknown, at) => {
      if (typeof value !== 'string' && typeof value !== 'number')
        this.refuse('values takes strings and numbers');
      const problem = problemOf(value);
      return problem ? this.refuse(`values[${at}]: ${problem}`) : value;
    });
  }

  name(option: string): string | null {
    const value = this.declaration.options[option];
    return value === undefined ? null : this.storedName(value, option);
  }

  storedName(value: unknown, option: string): string {
    if (typeof value !== 'string' || value === '') return this.refuse(`${option} must be a non-empty string`);
    const rules = storageRules(this.owner.storage);
    const problem = rules.nameProblem(value);
    if (problem) this.refuse(`${problem}. Store it under another, with { ${option}: '…' }`);
    return rules.storedName(value);
  }
}

export function defineKey(owner: Owner, declaration: PropertyDeclaration): KeyDefinition {
  const args: Arguments = new Arguments(owner, declaration, ['name', 'default', 'rules']);
  const { property, inferred } = declaration;
  const type = declaration.type ?? inferred?.held ?? 'string';
  if (type !== 'string' && type !== 'number')
    args.refuse("a key is a string, or with @Key('number') an integer");
  if (inferred?.held && inferred.held !== type) {
    args.refuse(`@Key('${type}') does not fit a property of type ${inferred.held}`);
  }
  if (inferred?.nullable || inferred?.optional)
    args.refuse('a key names the device, so it cannot be missing');
  // In the tree a key is only a position in the path, so any property name will do.
  const name =
    args.name('name') ??
    (storageRules(owner.storage).namesKeys ? args.storedName(property, 'name') : property);
  const value = declaration.options.default;
  if (value === undefined) return { property, name, type };
  if (type === 'number' ? !Number.isSafeInteger(value) : typeof value !== 'string')
    args.refuse(`default must be ${type === 'number' ? 'an integer' : 'a string'}, like the key`);
  const problem =
    DATA_TYPES.TEXT.check(String(value)) ?? storageRules(owner.storage).keyProblem(String(value));
  if (problem) args.refuse(`default cannot be used: ${problem}`);
  return { property, name, type, default: value as string | number };
}

const TIME_HELD_IN = { date: 'Date', ms: 'number', us: 'bigint', ns: 'bigint' } as const;

export function defineTime(owner: Owner, declaration: PropertyDeclaration): TimeDefinition {
  const args: Arguments = new Arguments(owner, declaration, []);
  const { property, type: unit = 'date', inferred } = declaration;
  if (unit !== 'date' && unit !== 'ms' && unit !== 'us' && unit !== 'ns') {
    args.refuse("the unit of @Time is 'ms', 'us' or 'ns'; leave it out for a Date");
  }
  if (inferred?.held && inferred.held !== TIME_HELD_IN[unit]) {
    args.refuse(
      `the property is a ${inferred.held}, but this @Time gives a ${TIME_HELD_IN[unit]}. ` +
        "Use @Time() for a Date, @Time('ms') for a number, @Time('us') or @Time('ns') for a bigint",
    );
  }
  return { property, unit };
}

/** The one data type that each value of `as` is for. */
const TYPE_FOR_AS = new Map<unknown, DataTypeName>([
  ['number', 'INT64'],
  ['decimal', 'FLOAT'],
]);

function fieldType(owner: Owner, declaration: PropertyDeclaration, args: Arguments): DataTypeName {
  const { property, role, options, inferred } = declaration;
  if (role === 'attribute') {
    if (!storageRules(owner.storage).hasAttributes) {
      args.refuse('only tables have attributes. Use @Field, or @Device({ database, table })');
    }
    if (inferred?.type && inferred.type !== 'TEXT' && !options.transform) {
      args.refuse('an attribute is a string. Change its type, or give it a transform');
    }
    return 'STRING';
  }
  if (declaration.type === undefined && options.transform) {
    args.refuse("a field with a transform needs its stored type, as in @Field('TEXT', { transform })");
  }
  const type = declaration.type ?? TYPE_FOR_AS.get(options.as) ?? inferred?.type;
  if (type === undefined) {
    throw new ModelError(
      `${owner.name}.${property} has no IoTDB type. Write one, as in @Field('DOUBLE'), or run \`iotdb-orm generate\`.`,
      { property },
    );
  }
  if (isDataTypeName(type)) return type;
  return args.refuse(`'${String(type)}' is no IoTDB type; they are ${Object.keys(DATA_TYPES).join(', ')}`);
}

/** For each data type, the one that its TypeScript type is inferred as. */
const INFERRED_AS: Readonly<Record<DataTypeName, DataTypeName>> = {
  BOOLEAN: 'BOOLEAN',
  INT32: 'DOUBLE',
  INT64: 'INT64',
  FLOAT: 'DOUBLE',
  DOUBLE: 'DOUBLE',
  TEXT: 'TEXT',
  STRING: 'TEXT',
  TIMESTAMP: 'TIMESTAMP',
  DATE: 'TEXT',
  BLOB: 'BLOB',
};
const HELD_IN: Readonly<Partial<Record<DataTypeName, string>>> = {
  BOOLEAN: 'boolean',
  DOUBLE: 'number',
  INT64: 'bigint',
  TEXT: 'string',
  TIMESTAMP: 'Date',
  BLOB: 'Uint8Array',
};

export function defineField(owner: Owner, declaration: PropertyDeclaration): FieldDefinition {
  const { property, options, inferred } = declaration;
  const role = declaration.role === 'attribute' ? 'attribute' : 'field';
  const args = new Arguments(owner, declaration, role === 'field' ? FIELD_OPTIONS : ATTRIBUTE_OPTIONS);
  const type = fieldType(owner, declaration, args);
  const transformed = options.transform !== undefined;

  const as = args.oneOf('as', ['number', 'decimal']);
  if (as && type !== TYPE_FOR_AS.get(as))
    args.refuse(`as: '${as}' is for ${TYPE_FOR_AS.get(as)} fields only`);
  const asNumber = as === 'number';
  const readsAs = asNumber ? 'DOUBLE' : INFERRED_AS[type];
  if (!transformed && inferred?.type && inferred.type !== readsAs) {
    const hint = type === 'INT64' && inferred.type === 'DOUBLE' ? "add { as: 'number' }" : 'add a transform';
    args.refuse(
      `${type} reads as a ${HELD_IN[readsAs]}, but the property is a ${HELD_IN[inferred.type]}. Change either, or ${hint}`,
    );
  }

  const seriesOption = SERIES_OPTIONS.find((option) => options[option] !== undefined);
  if (seriesOption && hasTemplate(owner.storage)) {
    args.refuse(`the series of a template take no ${seriesOption}. Add { template: false } to @Device`);
  }

  const [nullable, optional] = [args.flag('nullable'), args.flag('optional')];
  if (nullable && optional) args.refuse('choose one of nullable (reads as null) and optional (as undefined)');
  let presence: FieldDefinition['presence'] = role === 'attribute' ? 'nullable' : 'required';
  if (nullable ?? (!optional && inferred?.nullable)) presence = 'nullable';
  else if (optional ?? inferred?.optional) presence = 'optional';

  const name = args.storedName(options.name ?? property, 'name');
  const renamedFrom = args.name('renamedFrom');
  if (renamedFrom === name) args.refuse('renamedFrom must differ from the stored name');
  const { encodings, lossyEncodings } = DATA_TYPES[type];
  return {
    property,
    name,
    role,
    type,
    presence,
    asNumber,
    asDecimal: as === 'decimal',
    transformed,
    values: args.values((value) => {
      if (transformed) return undefined;
      if (readsAs !== 'DOUBLE' && readsAs !== 'TEXT')
        return `${type} reads as a ${HELD_IN[readsAs]}, which values does not take`;
      return DATA_TYPES[type].check(value);
    }),
    encoding: args.oneOf('encoding', [...encodings, ...lossyEncodings]),
    compressor: args.oneOf('compressor', COMPRESSOR_NAMES),
    alias: args.name('alias'),
    tags: args.labels('tags'),
    attributes: args.labels('attributes'),
    renamedFrom,
  };
}
