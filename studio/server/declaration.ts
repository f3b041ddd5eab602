import type { FieldOptions, TableOptions, TreeOptions } from '../../src/index.js';
import type { ReadModel } from './read-model.js';

export interface ColumnDeclaration {
  readonly property: string;
  readonly role: 'key' | 'time' | 'field' | 'attribute';
  readonly args: readonly unknown[];
}

/** The arguments that declare a model through the public API. Options that equal their default are left out. */
export interface Declaration {
  readonly location: string | TableOptions;
  readonly options: TreeOptions;
  readonly columns: readonly ColumnDeclaration[];
}

function withoutEmpty<T extends object>(options: { [K in keyof T]: T[K] | null }): T {
  const isEmpty = (value: unknown): boolean =>
    value == null || (typeof value === 'object' && Object.keys(value).length === 0);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => !isEmpty(value))) as T;
}

function declareColumn(
  { property, name, role }: Pick<ColumnDeclaration, 'property' | 'role'> & { name?: string },
  type: string | null,
  others: { [K in keyof FieldOptions]: FieldOptions[K] | null } = {},
): ColumnDeclaration {
  const options = withoutEmpty<FieldOptions>({ name: name === property ? null : name, ...others });
  const args = [type ?? [], Object.keys(options).length > 0 ? options : []].flat();
  return { property, role, args };
}

/** Transforms and rules are functions in the user's code, which is never run, so values are read as stored. */
export function declarationOf({ declaration, definition }: ReadModel): Declaration {
  const { keys, time, fields } = definition;
  const columns = [
    ...keys.map((key) => declareColumn({ ...key, role: 'key' }, key.type === 'number' ? 'number' : null)),
    declareColumn({ ...time, role: 'time' }, time.unit === 'date' ? null : time.unit),
    ...fields.map((field) => {
      if (field.role === 'attribute') return declareColumn(field, null);
      const { type, presence, encoding, compressor, alias, tags, attributes, renamedFrom } = field;
      return declareColumn(field, type, {
        ...(presence !== 'required' && { [presence]: true }),
        as: type === 'FLOAT' ? 'decimal' : null,
        ...{ encoding, compressor, alias, tags, attributes, renamedFrom },
      });
    }),
  ];
  const { location, options = {} } = declaration as Partial<Declaration>;
  return {
    location: typeof location === 'string' ? location : withoutEmpty<TableOptions>(location!),
    options: withoutEmpty<TreeOptions>(options),
    columns,
  };
}
