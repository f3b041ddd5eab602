// A row without any value stores nothing. That is right for a reading that is all nulls, and wrong for a misspelt field.
import { didYouMean, similarName } from '../../core/input/similar-name.js';
import type { ModelDefinition } from '../declare/definition.js';
import type { RowProblem } from '../model.js';

/** Whether a valid row of this model can be without any value. */
export function allowsEmptyRows({ fields }: ModelDefinition): boolean {
  return fields.every(({ presence }) => presence !== 'required');
}

/**
 * For a row in which no field has a value: its first property that has one and is not in the model. The class may
 * declare properties that it does not store, so on an instance only a name close to a field's counts.
 */
export function unknownProperty(
  { keys, time, fields }: ModelDefinition,
  prototype: object,
  row: Readonly<Record<string, unknown>>,
): RowProblem | undefined {
  for (const property in row) {
    const value = row[property];
    if (value == null || typeof value === 'function') continue;
    if (property === time.property || keys.some((key) => key.property === property)) continue;
    const known = fields.map((field) => field.property);
    const storedAs = fields.find(({ name }) => name === property)?.property;
    const isInstance = Object.prototype.isPrototypeOf.call(prototype, row);
    if (isInstance && !storedAs && !similarName(property, known)) continue;
    const hint = didYouMean(storedAs ?? property, known);
    return {
      property,
      message: `the model has no such field${hint}, and the row has no other value to store`,
    };
  }
  return undefined;
}
