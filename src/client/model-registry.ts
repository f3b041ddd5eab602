import { ModelError } from '../core/errors.js';
import { describeValue } from '../core/input/describe-value.js';
import type { BoundModel } from '../dialect/bound-model.js';
import type { ModelClass } from '../model/declare/declaration.js';
import { reloadedModel } from '../model/reloaded-model.js';

/** Finds a client's model by its class, or by a copy of that class from a hot reload or a second bundle. */
export class ModelRegistry {
  readonly #byClass: WeakMap<ModelClass, BoundModel>;

  constructor(private readonly models: readonly BoundModel[]) {
    this.#byClass = new WeakMap(models.map((model) => [model.target, model]));
  }

  find(target: ModelClass): BoundModel {
    if (typeof target !== 'function')
      throw new ModelError(`Expected a model's class, got ${describeValue(target)}.`);
    const model = this.#byClass.get(target) ?? reloadedModel(this.models, target);
    if (!model) {
      throw new ModelError(
        `${target.name} is not among this client's models. Add it to connect({ models }), or run \`iotdb-orm generate\`.`,
      );
    }
    this.#byClass.set(target, model);
    return model;
  }
}
