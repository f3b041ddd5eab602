import type { ReadDialect } from '../read-dialect.js';
import { deleteFromTable, listTableDevices } from './devices.js';
import { finishTableSummary } from './final-summary.js';
import { checkedScan } from './lone-field.js';
import { summarizeTable } from './summary.js';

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
