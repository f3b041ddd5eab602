import { DATA_TYPES } from '../../src/core/data/data-type.js';
import { formatDuration } from '../../src/core/data/duration.js';
import { DEFAULT_COMPRESSOR } from '../../src/core/data/encoding.js';
import { ModelError } from '../../src/core/errors.js';
import type { Precision } from '../../src/core/data/precision.js';
import { shownNodes } from '../../src/dialect/tree/schema/schema-statements.js';
import { parseLabels } from '../../src/dialect/tree/schema/series-labels.js';
import type { ModelDeclaration, PropertyDeclaration } from '../../src/model/declare/declaration.js';
import { defineModel } from '../../src/model/declare/define-model.js';
import { defineField } from '../../src/model/declare/define-property.js';
import { defaultTemplateName } from '../../src/model/declare/define-storage.js';
import type { ModelDefinition } from '../../src/model/declare/definition.js';
import type { FoundColumn, FoundModel, Warn } from './found-model.js';
import { classNames, propertyNames } from './names.js';

/** A class to write, known to be a valid model. */
export interface PulledModel {
  readonly declaration: ModelDeclaration;
  readonly definition: ModelDefinition;
}

function labels(listed: string | undefined): Record<string, string> | undefined {
  // An object literal cannot hold this key.
  const entries = parseLabels(listed).filter(([key]) => key !== '__proto__');
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Options that equal their default are `undefined`. */
function declareColumn(column: FoundColumn, property: string): PropertyDeclaration {
  const { role, type, encoding, compressor, sparse } = column;
  const name = column.name === property ? undefined : column.name;
  if (role === 'attribute') return { property, role, options: { name } };
  const options = {
    name,
    [sparse ? 'optional' : 'nullable']: true,
    encoding: encoding === DATA_TYPES[type]?.encodings[0] ? undefined : encoding,
    compressor: compressor === DEFAULT_COMPRESSOR ? undefined : compressor,
    alias: column.alias,
    tags: labels(column.tags),
    attributes: labels(column.attributes),
  };
  return { property, role: 'field', type, options };
}

function declareDevice({ storage, ttl: millis }: FoundModel): Pick<ModelDeclaration, 'location' | 'options'> {
  const ttl = millis ? formatDuration(millis) : undefined;
  if (storage.kind === 'table')
    return { location: { database: storage.database, table: storage.table, ttl } };
  const { path, database, template, aligned } = storage;
  const options = {
    database: database.length === 2 ? undefined : shownNodes(database),
    template: template === defaultTemplateName(path) ? undefined : (template ?? false),
    aligned: aligned ? undefined : false,
    ttl,
  };
  return { location: shownNodes(path), options };
}

/** The result of `define`, or nothing when the server has what a model cannot. */
function unlessRefused<T>(define: () => T, warn: Warn): T[] {
  try {
    return [define()];
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    warn(`Left out: ${error.message}`);
    return [];
  }
}

function declareModel(found: FoundModel, name: string, precision: Precision, warn: Warn): PulledModel {
  const { storage, keys, columns } = found;
  const keyNames = keys.map((tag, at) => tag ?? (at === keys.length - 1 ? 'id' : `key${at + 1}`));
  const [time, ...properties] = propertyNames(['time', ...columns.map((column) => column.name), ...keyNames]);
  const keyProperties = properties.splice(columns.length);

  const declaredKeys = keyProperties.map((property, at): PropertyDeclaration => {
    const tag = keys[at] ?? property;
    return { property, role: 'key', options: { name: tag === property ? undefined : tag } };
  });
  const fields = columns.flatMap((column, at) =>
    unlessRefused(() => {
      const field = declareColumn(column, properties[at]!);
      defineField({ name, storage }, field);
      return field;
    }, warn),
  );
  const unit = precision === 'ms' ? undefined : precision;
  const declaration: ModelDeclaration = {
    name,
    ...declareDevice(found),
    properties: [...declaredKeys, { property: time!, role: 'time', type: unit, options: {} }, ...fields],
  };
  return { declaration, definition: defineModel(declaration) };
}

/** Names and declares a class for each model. The same schema always gives the same classes. */
export function declareModels(found: readonly FoundModel[], precision: Precision, warn: Warn): PulledModel[] {
  const placeOf = ({ storage }: FoundModel): readonly string[] =>
    storage.kind === 'tree' ? storage.path.slice(1) : [storage.database, storage.table];
  const orderOf = (model: FoundModel): string =>
    [model.storage.kind, ...placeOf(model), model.keys.length].join('\n');
  const sorted = found.toSorted((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1));
  const names = classNames(sorted.map(placeOf));
  return sorted.flatMap((model, at) =>
    unlessRefused(() => declareModel(model, names[at]!, precision, warn), warn),
  );
}
