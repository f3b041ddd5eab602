import type { KeyValues } from '../../../model/declare/definition.js';
import { readKey } from '../../../model/record/property-value.js';
import { type Column, storedCell } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import type { Operand } from '../../filter/condition.js';
import { deviceRuns } from '../../reading/device-runs.js';
import type { KeyPattern } from '../../filter/key-patterns.js';
import type { Run } from '../../contract/read-dialect.js';

/**
 * The runs of a block in which `columns` hold the `tags`. Other keys are taken from `pinned`. A tag that
 * another writer left out reads as `null`, as a missing field does.
 */
export function tagRuns(
  model: ConnectedModel,
  pinned: KeyPattern,
  tags: readonly Operand[],
  columns: readonly Column[],
  length: number,
): Run[] {
  const sources = pinned.map((_, index) => columns[tags.findIndex((tag) => tag.index === index)]);
  return deviceRuns(length, columns, (row) => {
    return model.definition.keys.map((key, at) => {
      const source = sources[at];
      const text = source ? storedCell('STRING', source, row) : pinned[at];
      return typeof text === 'string' ? readKey(model, key, text) : null;
    }) as KeyValues;
  });
}
