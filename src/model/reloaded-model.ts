import { ModelError } from '../core/errors.js';
import { declarationOf } from './declare/class-record.js';
import type { ModelClass } from './declare/declaration.js';
import type { ModelDefinition } from './declare/definition.js';
import type { Model } from './model.js';
import { type ResolvedModel, resolveModel, withCodec } from './resolve-model.js';

/** A minifier gives each bundle's copy of a class a name of its own, so the name does not count. */
function partsOf({ storage, ttl, keys, time, fields }: ModelDefinition): Map<string, string> {
  const properties = [...keys, time, ...fields];
  return new Map([
    ['its place or options', JSON.stringify([storage, ttl])],
    ...properties.map((each) => [`the property ${each.property}`, JSON.stringify(each)] as const),
    ['the order of its properties', JSON.stringify(properties.map(({ property }) => property))],
  ]);
}

function difference(before: ModelDefinition, now: ModelDefinition): string | undefined {
  const [old, fresh] = [partsOf(before), partsOf(now)];
  return [...new Set([...fresh.keys(), ...old.keys()])]
    .toSorted((a, b) => Number(old.has(a) && fresh.has(a)) - Number(old.has(b) && fresh.has(b)))
    .find((part) => old.get(part) !== fresh.get(part));
}

/** `target` as a copy of the model's class, or else what sets the two apart. */
function resolveCopy({ target: original, generated }: Model, target: ModelClass): ResolvedModel | string {
  const resolve = (each: ModelClass): ResolvedModel =>
    resolveModel(generated ? { ...generated, target: each } : each);
  try {
    const copy = resolve(target);
    const changed = difference(resolve(original).definition, copy.definition);
    return changed === undefined ? copy : `it differs in ${changed}.`;
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    return error.message;
  }
}

/**
 * The model of which `target` is a reloaded or twice-bundled copy, if there is one. The result has the copy's
 * methods, rules and transforms, which no definition shows, so that an edit to them takes effect.
 */
export function reloadedModel<M extends Model>(models: readonly M[], target: ModelClass): M | undefined {
  const placeOf = (each: ModelClass): string | undefined => JSON.stringify(declarationOf(each)?.location);
  const place = placeOf(target);
  if (place === undefined) return undefined;

  let change: string | undefined;
  for (const model of models) {
    if (placeOf(model.target) !== place && model.target.name !== target.name) continue;
    const copy = resolveCopy(model, target);
    // The model's own definition has the client's namespace in it.
    if (typeof copy !== 'string')
      return { ...model, ...withCodec({ ...copy, definition: model.definition }, model.precision) };
    change ??= copy;
  }
  if (change === undefined) return undefined;
  throw new ModelError(
    `${target.name} has changed since this client connected: ${change} Restart the program, or close the client and ` +
      'connect again. If it is another model, add it to connect({ models }).',
  );
}
