import { describeValue } from '../core/input/describe-value.js';
import { ModelError } from '../core/errors.js';
import { isRecord } from '../core/input/options.js';
import type { Precision } from '../core/data/precision.js';
import { declarationOf } from './declare/class-record.js';
import { type CodecFactory, compileCodec, compiledCodec } from './codec/compiled-codec.js';
import type { ModelDeclaration, Transform, ModelClass } from './declare/declaration.js';
import { defineModel } from './declare/define-model.js';
import { refuseProperty } from './declare/define-property.js';
import { CODEC_FORMAT, shapeOf } from './emit/emitter.js';
import type { GeneratedModel } from './generated-model.js';
import { genericCodec } from './codec/generic-codec.js';
import { instanceMaker } from './codec/instances.js';
import type { Model } from './model.js';
import { rowLayout } from './record/row-layout.js';
import { modelRules } from './rules/rules.js';

/** A class with `@Device` or from `defineDevice`, or an entry of the `models` that `iotdb-orm generate` writes. */
export type ModelSource<T extends object = object> = ModelClass<T> | GeneratedModel<T>;

/** A checked model that lacks only the server's precision. */
export interface ResolvedModel<T extends object = object> extends Omit<Model<T>, 'precision' | 'codec'> {
  readonly generatedCodec: CodecFactory | undefined;
}

function staleError(model: string, detail: string): ModelError {
  return new ModelError(
    `${model} has changed since its code was generated (${detail}). Run \`iotdb-orm generate\`.`,
  );
}

function withGeneratedTypes(declaration: ModelDeclaration, generated: GeneratedModel): ModelDeclaration {
  const properties = declaration.properties.map((declared) => {
    const { property, inferred: reflected } = declared;
    if (!generated.shape.some((line) => line.startsWith(`${property}: `))) {
      throw staleError(declaration.name, `${property} is new`);
    }
    const inferred = Object.hasOwn(generated.inferred, property) ? generated.inferred[property] : undefined;
    const differs = (trait: 'type' | 'held'): boolean =>
      Boolean(reflected?.[trait] && inferred?.[trait] && reflected[trait] !== inferred[trait]);
    if (differs('type') || differs('held'))
      throw staleError(declaration.name, `${property} has another type`);
    return { ...declared, inferred };
  });
  return { ...declaration, properties };
}

/** Checks the options that hold functions, which a definition cannot, and gives the transforms. */
function transformsOf({ name, properties }: ModelDeclaration): Map<string, Transform> {
  const transforms = new Map<string, Transform>();
  for (const { property, options } of properties) {
    const { rules = [], transform } = options;
    if (!Array.isArray(rules) || rules.some((rule) => typeof rule !== 'function')) {
      refuseProperty(name, property, 'rules must be a list of class-validator decorators, such as [Min(0)]');
    }
    if (transform === undefined) continue;
    if (!isRecord(transform) || typeof transform.to !== 'function' || typeof transform.from !== 'function') {
      refuseProperty(name, property, 'transform must have the two functions to and from');
    }
    transforms.set(property, transform as unknown as Transform);
  }
  return transforms;
}

/** Reads and checks a model. It needs no server, so a bad one fails before any connection is made. */
export function resolveModel<T extends object>(source: ModelSource<T>): ResolvedModel<T> {
  const generated = typeof source === 'function' ? undefined : source;
  const target = typeof source === 'function' ? source : source?.target;
  if (typeof target !== 'function') {
    throw new ModelError(
      `A model must be a class with @Device, or a generated one; got ${describeValue(source)}.`,
    );
  }
  const declared = declarationOf(target);
  if (!declared)
    throw new ModelError(
      `${target.name} is no model. Put @Device('root.…') before the class, or use defineDevice.`,
    );

  const declaration = generated ? withGeneratedTypes(declared, generated) : declared;
  const definition = defineModel(declaration);
  const usable = generated?.format === CODEC_FORMAT ? generated : undefined;
  if (usable) {
    const shape = shapeOf(definition);
    const changed = usable.shape.find((line, at) => line !== shape[at]);
    if (changed) throw staleError(definition.name, `it was made for '${changed}'`);
  }
  return {
    target,
    generated,
    definition,
    layout: rowLayout(definition),
    transforms: transformsOf(declaration),
    rules: modelRules(target, definition, declaration),
    generatedCodec: usable?.codec?.length ? (usable.codec as CodecFactory) : undefined,
  };
}

/** Gives a model the best codec to be had: generated, else compiled now, else generic. */
export function withCodec<T extends object>(resolved: ResolvedModel<T>, precision: Precision): Model<T> {
  const context = { ...resolved, precision, instances: instanceMaker(resolved.target, resolved.definition) };
  const factory = resolved.generatedCodec ?? compileCodec(context);
  return { ...context, codec: factory ? compiledCodec(context, factory) : genericCodec(context) };
}
