import type { CompiledCodec } from '../record/codec-runtime.js';
import type { CodecContext } from './codec-context.js';
import { fieldReader, timeReader } from './value-readers.js';
import { isConvertedOnRead } from '../emit/value-source.js';

type Row = Record<string, unknown>;

/** Does what emitted code does, by a loop over the fields. */
export function plainHydrator(model: CodecContext): CompiledCodec['hydrate'] {
  const { keys, time, fields } = model.definition;
  const timeAt = timeReader(model);
  const cells = fields.map((field) => ({
    property: field.property,
    missing: field.presence === 'optional' ? undefined : null,
    read: isConvertedOnRead(field) || field.type === 'BOOLEAN' ? fieldReader(model, field) : undefined,
  }));
  // A constructor's objects have room for more properties than those of `Object.create`.
  const Blank = Object.assign(function () {}, {
    prototype: model.instances.prototype,
  }) as never as new () => Row;

  return (keyValues, times, columns, from, to, out) => {
    for (let at = from; at < to; at++) {
      const row = new Blank();
      for (let key = 0; key < keys.length; key++) row[keys[key]!.property] = keyValues[key];
      row[time.property] = timeAt(times, at);
      for (let field = 0; field < cells.length; field++) {
        const { property, missing, read } = cells[field]!;
        const { values, nulls } = columns[field]!;
        row[property] = nulls?.[at] === 1 ? missing : read ? read(values[at]) : values[at];
      }
      out.push(row);
    }
  };
}
