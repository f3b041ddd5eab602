import { DATA_TYPES } from '../core/data-type.js';
import { ModelError } from '../core/errors.js';
import { startsWithNodes } from '../core/path.js';
import type { ModelDeclaration, PropertyDeclaration } from './declaration.js';
import { defineField, defineKey, defineTime, refuseProperty } from './define-property.js';
import { defineStorage } from './define-storage.js';
import type { ModelDefinition } from './definition.js';

/** These would be taken for an operator in a filter, or would change a row's prototype. */
const RESERVED_PROPERTIES = ['AND', 'OR', 'NOT', '__proto__', 'constructor'];

/** Checks a declaration and fills in its defaults. */
export function defineModel(declaration: ModelDeclaration): ModelDefinition {
  const { name, properties } = declaration;
  const { storage, ttl } = defineStorage(declaration);
  const owner = { name, storage };
  const having = (...roles: PropertyDeclaration['role'][]): PropertyDeclaration[] =>
    properties.filter(({ role }) => roles.includes(role));

  const seen = new Set<string>();
  for (const { property } of properties) {
    if (seen.has(property))
      refuseProperty(name, property, 'use only one of @Key, @Time, @Field and @Attribute');
    if (RESERVED_PROPERTIES.includes(property)) {
      refuseProperty(name, property, `rename the property; { name: '${property}' } keeps its stored name`);
    }
    seen.add(property);
  }

  const [time, secondTime] = having('time');
  if (!time) throw new ModelError(`${name} has no time. Add a property such as \`@Time() time!: Date\`.`);
  if (secondTime) {
    refuseProperty(
      name,
      secondTime.property,
      `${time.property} is the @Time already; use @Field('TIMESTAMP')`,
    );
  }
  if (having('field').length === 0) throw new ModelError(`${name} has nothing to store. Add a @Field.`);

  const definition = {
    name,
    storage,
    ttl,
    keys: having('key').map((key) => defineKey(owner, key)),
    time: defineTime(owner, time),
    fields: having('field', 'attribute').map((field) => defineField(owner, field)),
  };
  refuseRepeatedNames(definition);
  return definition;
}

function refuseRepeatedNames({ name: model, storage, keys, fields }: ModelDefinition): void {
  const owners = new Map<string, string>();
  const claim = (name: string, property: string): void => {
    const owner = owners.get(name);
    if (owner !== undefined) {
      const why = storage.kind === 'table' ? ', since tables keep names in lower case' : '';
      refuseProperty(
        model,
        property,
        `it and ${owner} are both stored as '${name}'${why}. Give one another name`,
      );
    }
    owners.set(name, property);
  };
  if (storage.kind === 'table') keys.forEach((key) => claim(key.name, key.property));
  for (const field of fields) {
    claim(field.name, field.property);
    if (field.alias !== null && storage.kind === 'tree') claim(field.alias, field.property);
  }
}

function clash(one: ModelDefinition, other: ModelDefinition): string | undefined {
  const [a, b] = [one.storage, other.storage];
  if (a.kind === 'table' && b.kind === 'table') {
    return a.database === b.database && a.table === b.table ? 'the same table' : undefined;
  }
  if (a.kind !== 'tree' || b.kind !== 'tree') return undefined;
  const nested = (x: readonly string[], y: readonly string[]): boolean =>
    startsWithNodes(x, y) || startsWithNodes(y, x);
  if (nested(a.path, b.path)) {
    // A template covers every depth below its path; plain series clash only where devices can coincide.
    const apart = a.path.length + one.keys.length !== b.path.length + other.keys.length;
    if (a.template !== null || b.template !== null || !apart) return 'overlapping paths';
  }
  if (a.database.length !== b.database.length && nested(a.database, b.database)) return 'nested databases';
  const shape = ({ fields }: ModelDefinition): string =>
    JSON.stringify(fields.map((field) => [field.name, field.type]).sort());
  if (
    a.template !== null &&
    a.template === b.template &&
    (a.aligned !== b.aligned || shape(one) !== shape(other))
  ) {
    return `different fields in the template '${a.template}'`;
  }
  return undefined;
}

/** Refuses models that would read or change each other's data. */
export function refuseClashingModels(definitions: readonly ModelDefinition[]): void {
  definitions.forEach((one, at) => {
    for (const other of definitions.slice(at + 1)) {
      const shared = clash(one, other);
      if (shared)
        throw new ModelError(`${one.name} and ${other.name} have ${shared}. Give each a place of its own.`);
    }
  });
}

/** What is legal in a model but probably unwanted. */
export function modelWarnings({ name, storage, fields }: ModelDefinition): string[] {
  if (storage.kind === 'table') return [];
  return fields
    .filter(({ type, encoding }) => encoding !== null && DATA_TYPES[type].lossyEncodings.includes(encoding))
    .map(
      ({ property, type, encoding }) =>
        `${name}.${property}: the encoding ${encoding} is lossy for ${type}, so values can come back changed. GORILLA is exact.`,
    );
}
