import type { ReadDialect } from '../read-dialect.js';
import { deleteFromTree } from './delete.js';
import { DeviceSelection } from './device-selection.js';
import { rollUpTree } from './roll-up.js';
import { cutTree } from './row-windows.js';
import { scanTree } from './scan.js';
import { summarizeTree } from './summary.js';

export const treeReads: ReadDialect = {
  scan: scanTree,
  summarize: summarizeTree,
  // The tree's partial results are by device, with rows for empty windows, and counts come in a statement apart.
  finish: () => undefined,
  cut: cutTree,
  rollUp: rollUpTree,
  devices: (model, filter, options) => new DeviceSelection(model, filter).list(options),
  delete: deleteFromTree,
};
