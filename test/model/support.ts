import { Device } from '../../src/model/declare/decorators.js';
import { compileCodec, compiledCodec } from '../../src/model/codec/compiled-codec.js';
import { genericCodec } from '../../src/model/codec/generic-codec.js';
import { instanceMaker } from '../../src/model/codec/instances.js';
import { resolveModel } from '../../src/model/resolve-model.js';
import { RowBuffer } from '../../src/model/record/row-buffer.js';

/** A class whose properties have the given decorators. */
export function classOf(members, ...device) {
  class Sample {}
  for (const [property, decorators] of Object.entries(members)) {
    for (const decorate of [decorators].flat()) decorate(Sample.prototype, property);
  }
  Device(...(device.length > 0 ? device : ['root.db.samples']))(Sample);
  return Sample;
}

/** Both codecs of a class, and a way to make buffers for them. */
export function codecsOf(target, precision = 'ms') {
  const resolved = resolveModel(target);
  const model = { ...resolved, precision, instances: instanceMaker(target, resolved.definition) };
  return {
    model,
    compiled: compiledCodec(model, compileCodec(model)),
    generic: genericCodec(model),
    newBuffer: () => new RowBuffer(model, 1, 10_000),
  };
}
