import { Inject } from '@nestjs/common';
import { describeValue } from '../core/input/describe-value.js';
import { ModelError } from '../core/errors.js';
import { checkArgumentCount } from '../core/input/options.js';
import type { ModelClass } from '../model/declare/declaration.js';

// By class and not by name: two models may share a name, and a minifier changes it.
const tokens = new WeakMap<ModelClass, symbol>();

/** The injection token of a model's repository, for factories and for overriding it in tests. */
export function getRepositoryToken(model: ModelClass): symbol {
  checkArgumentCount(arguments, 1, 'getRepositoryToken');
  if (typeof model !== 'function') {
    throw new ModelError(
      `Expected a model's class, got ${describeValue(model)}. A circular import can cause this.`,
    );
  }
  if (!tokens.has(model)) tokens.set(model, Symbol(`Repository<${model.name}>`));
  return tokens.get(model)!;
}

/** Injects the repository of a model that `IoTDBModule.forFeature` lists. */
export function InjectRepository(model: ModelClass): PropertyDecorator & ParameterDecorator {
  checkArgumentCount(arguments, 1, '@InjectRepository');
  return Inject(getRepositoryToken(model));
}
