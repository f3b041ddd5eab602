import { inSlices } from '../../../core/batches.js';
import { quoteNode } from '../../../core/path.js';
import type { CallOptions } from '../../../session/executor.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { timeClauses, whereSql } from '../../filter/condition-sql.js';
import type { DeleteRequest } from '../../contract/read-dialect.js';
import { DeviceSelection } from './device-selection.js';

const SERIES_PER_STATEMENT = 2000;

/** The former series of a renamed field goes too, or the next push would bring its points back. */
function storedNames({ definition }: ConnectedModel): string[] {
  return definition.fields.flatMap(({ name, renamedFrom }) =>
    renamedFrom === null ? [name] : [name, renamedFrom],
  );
}

export async function deleteFromTree(
  model: ConnectedModel,
  { devices, from, to }: DeleteRequest,
  options: CallOptions,
): Promise<void> {
  const range = timeClauses(from, to);
  // With a range, each series is named (quirk:tree-delete-in-memory).
  const names = range.length === 0 ? ['*'] : storedNames(model).map(quoteNode);
  for (const paths of await new DeviceSelection(model, devices).pathLists(options)) {
    const series = paths.flatMap((path) => names.map((name) => `${path}.${name}`));
    for (const some of inSlices(series, SERIES_PER_STATEMENT)) {
      await model.executor.executeNonQueryStatement(
        `DELETE FROM ${some.join(', ')}${whereSql(range)}`,
        options,
      );
    }
  }
}
