import type { ReadDialect } from '../contract/read-dialect.js';
import { deleteFromTable, listTableDevices } from './rows/devices.js';
import { finishTableSummary } from './summary/final-summary.js';
import { checkedScan } from './rows/lone-field.js';
import { summarizeTable } from './summary/summary.js';

export const tableReads: ReadDialect = {
  scan: checkedScan,
  summarize: summarizeTable,
  finish: finishTableSummary,
  // Table SQL has no window functions, and groups only by values.
  cut: () => undefined,
  devices: listTableDevices,
  delete: deleteFromTable,
  // Table SQL has no INSERT … SELECT.
  rollUp: () => Promise.resolve(undefined),
};
