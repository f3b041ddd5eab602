import type { ReadDialect } from '../contract/read-dialect.js';
import { deleteFromTree } from './rows/delete.js';
import { DeviceSelection } from './rows/device-selection.js';
import { rollUpTree } from './summary/roll-up.js';
import { cutTree } from './summary/row-windows.js';
import { cheaperScan } from './rows/cheaper-scan.js';
import { summarizeTree } from './summary/summary.js';

export const treeReads: ReadDialect = {
  prepare: () => Promise.resolve(),
  scan: cheaperScan,
  summarize: summarizeTree,
  // The tree's partial results are by device, with rows for empty windows, and counts come in a statement apart.
  finish: () => undefined,
  cut: cutTree,
  rollUp: rollUpTree,
  devices: (model, filter, options) => new DeviceSelection(model, filter).list(options),
  delete: deleteFromTree,
};
