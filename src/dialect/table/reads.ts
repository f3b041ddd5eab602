import type { ReadDialect } from '../read-dialect.js';
import { deleteFromTable, listTableDevices } from './devices.js';
import { scanTable } from './scan.js';
import { summarizeTable } from './summary.js';

export const tableReads: ReadDialect = {
  scan: scanTable,
  summarize: summarizeTable,
  devices: listTableDevices,
  delete: deleteFromTable,
  // Table SQL has no INSERT … SELECT.
  rollUp: () => Promise.resolve(undefined),
};
