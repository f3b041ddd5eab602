import { ArgumentError, column, defineDevice, type ModelClass } from '../../src/index.js';
import type { ColumnInfo, ModelInfo } from '../protocol.js';
import { type Declaration, declarationOf } from './declaration.js';
import type { ReadModel } from './read-model.js';

export type Row = Record<string, unknown>;

/** One model in the forms that the studio needs: to query, to describe to the page, and to print as source. */
export interface StudioModel extends ModelInfo {
  readonly definition: ReadModel['definition'];
  readonly declaration: Declaration;
  readonly target: ModelClass<Row>;
  /** The keys' properties. */
  readonly keys: readonly string[];
}

const CHARTS: Readonly<Record<string, ColumnInfo['chart']>> = {
  INT32: 'line',
  INT64: 'line',
  FLOAT: 'line',
  DOUBLE: 'line',
  BOOLEAN: 'band',
  TEXT: 'band',
  STRING: 'band',
};

function columnsOf({ keys, time, fields }: ReadModel['definition']): ColumnInfo[] {
  const plain = { chart: null, transformed: false };
  return [
    ...keys.map(({ property, type }): ColumnInfo => {
      return { property, role: 'key', type: type === 'number' ? 'INT64' : 'STRING', ...plain };
    }),
    { property: time.property, role: 'time', type: 'TIMESTAMP', ...plain },
    ...fields.map(({ property, role, type, transformed }): ColumnInfo => {
      return { property, role, type, transformed, chart: (role === 'field' && CHARTS[type]) || null };
    }),
  ];
}

function classOf(name: string, { location, options, columns }: Declaration): ModelClass<Row> {
  const members = Object.fromEntries(
    columns.map(({ property, role, args }) => [property, Reflect.apply(column[role], column, args)]),
  );
  const target =
    typeof location === 'string' ? defineDevice(location, members, options) : defineDevice(location, members);
  return Object.defineProperty(target, 'name', { value: name }) as ModelClass<Row>;
}

export function studioModels(models: readonly ReadModel[]): StudioModel[] {
  return models.map((model, at) => {
    const { definition } = model;
    const { name, storage, keys } = definition;
    const namesakes = models.slice(0, at).filter((other) => other.definition.name === name).length;
    const id = namesakes === 0 ? name : `${name} (${namesakes + 1})`;
    const declaration = declarationOf(model);
    const { location } = declaration;
    return {
      id,
      kind: storage.kind,
      location: typeof location === 'string' ? location : `${location.database}.${location.table}`,
      columns: columnsOf(definition),
      definition,
      declaration,
      target: classOf(id, declaration),
      keys: keys.map(({ property }) => property),
    };
  });
}

export function columnNamed(model: StudioModel, property: string): ColumnInfo {
  const found = model.columns.find((each) => each.property === property);
  if (found) return found;
  throw new ArgumentError(`${model.id} has no property '${property}'.`);
}
