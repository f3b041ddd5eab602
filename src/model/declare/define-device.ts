import { ModelError } from '../../core/errors.js';
import { describeValue } from '../../core/input/describe-value.js';
import { checkArgumentCount, isRecord } from '../../core/input/options.js';
import { isPlainObject } from '../../core/input/value-kind.js';
import { applyRules, recordOn } from './class-record.js';
import type { ColumnArguments, ColumnDeclaration } from './column.js';
import type { PropertyDeclaration, TableOptions, TreeOptions } from './declaration.js';
import { refuseProperty } from './define-property.js';

type ValueOf<Column> = Column extends ColumnDeclaration<infer T> ? T : never;

type OptionalNames<Columns> = {
  [K in keyof Columns]: undefined extends ValueOf<Columns[K]> ? K : never;
}[keyof Columns];

/** The row that some columns describe. */
export type RowOfColumns<Columns> = {
  -readonly [K in keyof Columns as Exclude<K, OptionalNames<Columns>>]: ValueOf<Columns[K]>;
} & {
  -readonly [K in keyof Columns as Extract<K, OptionalNames<Columns>>]?: ValueOf<Columns[K]>;
} extends infer Row
  ? { [K in keyof Row]: Row[K] }
  : never;

const ROLES: readonly unknown[] = ['key', 'time', 'field', 'attribute'];

/** What messages call a model that has no class name: its table, or the last node of its path. */
export function nameOfPlace(location: unknown): string {
  const place = isRecord(location) ? location.table : location;
  return (typeof place === 'string' && /(?:`(?:[^`]|``)*`|[^.]*)$/.exec(place.slice(-200))![0]) || 'Model';
}

/** Checks the second argument of `defineDevice`, whether it was run or read from source. */
export function declareColumns(model: string, columns: unknown): PropertyDeclaration[] {
  if (!isPlainObject(columns)) {
    throw new ModelError(
      `${model}: defineDevice takes the columns second, as in { time: column.time() }; got ${describeValue(columns)}.`,
    );
  }
  const properties = Object.entries(columns).map(([property, given]): PropertyDeclaration => {
    if (!isRecord(given) || !ROLES.includes(given.role))
      refuseProperty(
        model,
        property,
        'call one of column.key, column.time, column.field and column.attribute',
      );
    const { role, type, options } = given as ColumnArguments;
    if (role === 'field' && type === undefined)
      refuseProperty(model, property, "a field needs its IoTDB type, as in column.field('DOUBLE')");
    return { property, role, type, options };
  });
  const lacks = (wanted: string): boolean => !properties.some(({ role }) => role === wanted);
  if (lacks('time')) throw new ModelError(`${model} has no time. Add \`time: column.time()\`.`);
  if (lacks('field')) throw new ModelError(`${model} has nothing to store. Add a column.field().`);
  return properties;
}

/**
 * Declares a model of IoTDB's tree without decorators. The class that it gives serves wherever a decorated one does.
 * @example
 * ```ts
 * const Turbine = defineDevice('root.wind.turbines', {
 *   id: column.key(),
 *   time: column.time(),
 *   power: column.field('DOUBLE'),
 * });
 * ```
 */
export function defineDevice<Columns extends Record<string, ColumnDeclaration>>(
  path: string,
  columns: Columns,
  options?: TreeOptions,
): new () => RowOfColumns<Columns>;
/** Declares a model of one table without decorators. Its keys become tags. */
export function defineDevice<Columns extends Record<string, ColumnDeclaration>>(
  table: TableOptions,
  columns: Columns,
): new () => RowOfColumns<Columns>;
export function defineDevice(location: unknown, columns: unknown, options?: unknown): new () => object {
  checkArgumentCount(arguments, 3, 'defineDevice', ModelError);
  const name = nameOfPlace(location);
  const target = Object.defineProperty(class {}, 'name', { value: name });
  const record = recordOn(target);
  record.properties.push(...declareColumns(name, columns));
  record.device = { location, options };
  record.sharesDevice = true;
  applyRules(target);
  return target;
}
