// A transform's property may have any type, and the model does not say which. The transform itself tells: the right
// reading of a JSON value is the one that comes back from `to` and `from` unchanged.
import { isDeepStrictEqual } from 'node:util';
import { isPlainObject } from '../../core/input/value-kind.js';
import type { FieldDefinition } from '../../model/declare/definition.js';
import { readField, storedField, type ValueContext, ValueError } from '../../model/record/property-value.js';
import { toJson } from '../to-json.js';
import { instantParser } from './instants.js';
import { parseBigInt, parseDouble } from './numbers.js';
import { parseBytes, type ValueParser } from './value-parsers.js';

/** For each kind of value that `toJson` turns into text, the way back. */
const REVIVERS: readonly ValueParser[] = [instantParser('date', {}), parseBigInt, parseDouble, parseBytes];

function revived(value: unknown, revive: ValueParser): unknown {
  if (Array.isArray(value)) return value.map((item) => revived(item, revive));
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, revived(item, revive)]));
  const result = typeof value === 'string' ? revive(value) : value;
  return result instanceof ValueError ? value : result;
}

function attempt(convert: () => unknown): unknown {
  try {
    return convert();
  } catch (error) {
    return new ValueError(`its transform failed: ${error instanceof Error ? error.message : String(error)}`);
  }
}

/** Makes a parser of a field's stored values give the property's. */
export function storedToProperty(
  model: ValueContext,
  field: FieldDefinition,
  parse: ValueParser,
): ValueParser {
  const transform = model.transforms.get(field.property)!;
  return (value) => {
    const stored = parse(value);
    return stored === null || stored instanceof ValueError
      ? stored
      : attempt(() => transform.from(stored as never));
  };
}

/** Reads the JSON form of a transformed property. `parseStored` reads the field's stored type. */
export function transformedParser(
  model: ValueContext,
  field: FieldDefinition,
  parseStored: ValueParser,
): ValueParser {
  const fromStored = storedToProperty(model, field, parseStored);
  const roundTrip = (value: unknown): unknown =>
    attempt(() => {
      const stored = value instanceof ValueError ? value : storedField(model, field, value);
      return stored instanceof ValueError ? stored : readField(model, field, stored);
    });

  function parse(value: unknown): unknown {
    const json = toJson(value);
    const isExact = (back: unknown): boolean =>
      !(back instanceof ValueError) && isDeepStrictEqual(toJson(back), json);
    const asGiven = roundTrip(value);
    if (isExact(asGiven)) return asGiven;
    const readings = REVIVERS.map((revive) => revived(value, revive));
    const backs = readings.map(roundTrip);
    const exact = [...backs, roundTrip(fromStored(value))].find(isExact);
    if (exact !== undefined) return exact;
    // A transform may round. Then a reading is right if it at least keeps its type.
    const keepsType = (reading: unknown, back: unknown): boolean =>
      !(back instanceof ValueError) && reading?.constructor === back?.constructor;
    if (keepsType(value, asGiven)) return value;
    return (
      readings.find((reading, at) => keepsType(reading, backs[at])) ??
      (asGiven instanceof ValueError ? asGiven : new ValueError('its transform takes another kind of value'))
    );
  }
  return (value) => attempt(() => parse(value));
}
