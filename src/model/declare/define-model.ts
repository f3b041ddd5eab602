import { ModelError } from '../../core/errors.js';
import type { ModelDeclaration, PropertyDeclaration } from './declaration.js';
import { defineField, defineKey, defineTime, refuseProperty } from './define-property.js';
import { defineStorage, storageRules } from './define-storage.js';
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
  const { namesKeys, hasAliases, clashReason } = storageRules(storage);
  const owners = new Map<string, string>();
  const claim = (name: string, property: string): void => {
    const owner = owners.get(name);
    if (owner !== undefined) {
      refuseProperty(
        model,
        property,
        `it and ${owner} are both stored as '${name}'${clashReason}. Give one another name`,
      );
    }
    owners.set(name, property);
  };
  if (namesKeys) keys.forEach((key) => claim(key.name, key.property));
  for (const field of fields) {
    claim(field.name, field.property);
    if (field.alias !== null && hasAliases) claim(field.alias, field.property);
  }
}
