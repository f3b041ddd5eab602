import type { ConnectedModel } from './contract/connected-model.js';
import { tableName } from './table/rows/filter.js';
import { DeviceSelection } from './tree/rows/device-selection.js';

/** What follows `FROM` to read all of a model: its table, or the path pattern of its devices. */
export function modelSource(model: ConnectedModel): string {
  return model.definition.storage.kind === 'table'
    ? tableName(model)
    : new DeviceSelection(model, true).coveringPath;
}
