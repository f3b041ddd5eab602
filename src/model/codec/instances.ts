import type { ModelDefinition } from '../declare/definition.js';
import type { ModelClass } from '../declare/declaration.js';

/** How a model's instances come to be. */
export interface InstanceMaker {
  /** The prototype for an object that is given the stored properties directly. */
  readonly prototype: object;
  /** Whether assigning a stored property to such an object may run the class's code. */
  readonly hasAccessors: boolean;
  /** Where that does not make a whole instance, turns such an object into one. */
  readonly construct: ((properties: object) => object) | null;
}

function lineageOf(target: ModelClass): unknown[] {
  const lineage: unknown[] = [];
  for (let at = target; at !== Function.prototype; at = Object.getPrototypeOf(at) as ModelClass)
    lineage.push(at);
  return lineage;
}

/**
 * Skipping the constructor is several times faster, and makes no difference to a class that has only stored
 * properties. One with other state (initialised or private members, accessors) gets its constructor run.
 */
export function instanceMaker(target: ModelClass, { keys, time, fields }: ModelDefinition): InstanceMaker {
  const stored = new Set<PropertyKey>([...keys, time, ...fields].map(({ property }) => property));
  const prototype = target.prototype as object;
  const hasAccessors = [...stored].some((name) => name in prototype);
  let probe: object;
  try {
    probe = new target();
  } catch {
    // The constructor needs arguments, which we do not have.
    return { prototype, hasAccessors, construct: null };
  }
  const hasOtherState =
    Reflect.ownKeys(probe).some((name) => !stored.has(name)) ||
    hasAccessors ||
    lineageOf(target).some((each) => /\.#|_private|__classPrivate|__private/.test(String(each)));
  if (!hasOtherState) return { prototype, hasAccessors, construct: null };
  return {
    prototype: Object.prototype,
    hasAccessors: false,
    construct: (properties) => Object.assign(new target(), properties),
  };
}
