import { column, type ColumnDeclaration, defineDevice, type ModelClass } from '../../src/index.js';
import type { SourceModel } from './source-model.js';

/**
 * A working class for a model that was read from source, without running that source. Its rules and transforms are
 * the user's code, so the class has none: a transformed property holds the stored value.
 */
export function modelClass({ declaration, definition }: SourceModel): ModelClass<Record<string, unknown>> {
  const { keys, time, fields } = definition;
  const columns: Record<string, ColumnDeclaration> = {};
  for (const { property, role, options } of declaration.properties) {
    const given = Object.fromEntries(
      Object.entries(options).filter(([name]) => name !== 'rules' && name !== 'transform'),
    );
    const key = keys.find((each) => each.property === property);
    const field = fields.find((each) => each.property === property);
    if (key) columns[property] = column.key(key.type, given);
    else if (!field) columns[property] = time.unit === 'date' ? column.time() : column.time(time.unit);
    else if (role === 'attribute')
      columns[property] = column.attribute({ ...given, optional: field.presence === 'optional' });
    else {
      columns[property] = column.field(field.type, {
        ...given,
        nullable: field.presence === 'nullable',
        optional: field.presence === 'optional',
        values: (!field.transformed && field.values) || undefined,
      });
    }
  }
  const target = defineDevice(declaration.location as string, columns, declaration.options as undefined);
  return Object.defineProperty(target, 'name', { value: definition.name });
}
