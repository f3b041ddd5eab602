import { QueryError, ValidationError, type ValidationIssue } from '../core/errors.js';
import { checkOptions, signalOption } from '../core/input/options.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { keysCondition } from '../dialect/filter/condition.js';
import { keyOperands } from '../dialect/filter/operands.js';
import { updateAttributes } from '../dialect/table/rows/attributes.js';
import type { KeyValues } from '../model/declare/definition.js';
import { storedField, storedKey, ValueError } from '../model/record/property-value.js';
import { propertiesOf, type PropertyName } from './input/properties.js';

/** All keys of a device of a model `T`, and some attributes. Types cannot tell these from fields, so all are optional. */
export type DeviceAttributes<T> = { readonly [K in PropertyName<T>]?: T[K] | null };

/** Checks the keys and attributes as an insert would, then changes the attributes of that device. */
export async function setAttributes(model: BoundModel, device: unknown, options: unknown): Promise<void> {
  const { definition, rules } = model;
  const where = `${definition.name}, setAttributes`;
  const signal = signalOption(options, where);
  const attributes = propertiesOf(model).withRole('attribute');
  if (attributes.length === 0)
    throw new QueryError(`${where}: the model has no attributes. Only a table model can declare them.`);
  const given = checkOptions(
    device,
    [...definition.keys, ...attributes].map(({ property }) => property),
    where,
    QueryError,
  );

  const issues: ValidationIssue[] = [];
  const check = <V>(property: string, stored: V | ValueError): V => {
    const message =
      stored instanceof ValueError ? stored.problem : rules.checks.get(property)?.(given, given[property]);
    if (message !== undefined) issues.push({ row: 0, property, message });
    return stored as V;
  };
  for (const key of definition.keys) check(key.property, storedKey(model, key, given[key.property]));
  const changes = attributes
    .filter(({ property }) => given[property] !== undefined)
    .map(({ property, operand, field }) => {
      const cleared =
        field!.presence === 'required' ? new ValueError('it is not nullable, so it cannot be cleared') : null;
      const value = given[property];
      return [
        operand,
        check(property, value === null ? cleared : storedField(model, field!, value)) as string | null,
      ] as const;
    });
  if (issues[0])
    throw new ValidationError(
      `${where}, ${issues[0].property}: ${issues[0].message}. Nothing was written.`,
      issues,
    );
  if (changes.length === 0) throw new QueryError(`${where}: give at least one attribute beside the keys.`);

  const keys = definition.keys.map(({ property }) => given[property]) as KeyValues;
  const known = await model.dialect.reads.devices(model, keysCondition(keyOperands(definition), keys), {
    signal,
  });
  if (known.length === 0) {
    throw new QueryError(
      `${where}: there is no such device, and IoTDB cannot create one without a row. Give the attributes with its first insert.`,
    );
  }
  await updateAttributes(model, keys, changes, { signal });
}
