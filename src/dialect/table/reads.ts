import type { CallOptions } from '../../session/executor.js';
import type { ConnectedModel } from '../contract/connected-model.js';
import type { CompiledQuery, ReadDialect, Scan, ScanRequest } from '../contract/read-dialect.js';
import { deleteFromTable } from './rows/delete.js';
import { listTableDevices } from './rows/devices.js';
import { skippingScan } from './rows/skipping-scan.js';
import { isTimeColumnKnown, learnTimeColumn } from './schema/time-column.js';
import { finishTableSummary } from './summary/final-summary.js';
import { summarizeTable } from './summary/summary.js';

type Compile<Request, B> = (model: ConnectedModel, request: Request) => CompiledQuery<B> | undefined;

/** A query that was compiled before the time column was known is compiled again when it runs. */
function onStoredTime<Request, B>(compile: Compile<Request, B>): Compile<Request, B> {
  return (model, request) => {
    const compiled = compile(model, request);
    if (!compiled || isTimeColumnKnown(model)) return compiled;
    return {
      statements: compiled.statements,
      async *batches(options) {
        await learnTimeColumn(model, options);
        yield* compile(model, request)!.batches(options);
      },
    };
  };
}

/** As `onStoredTime`. */
function scanOnStoredTime(model: ConnectedModel, request: ScanRequest): Scan {
  const scan = skippingScan(model, request);
  if (isTimeColumnKnown(model)) return scan;
  const replacement = async (options: CallOptions): Promise<Scan> => {
    await learnTimeColumn(model, options);
    return skippingScan(model, request);
  };
  return { ...scan, replacement };
}

export const tableReads: ReadDialect = {
  prepare: learnTimeColumn,
  scan: scanOnStoredTime,
  summarize: onStoredTime(summarizeTable),
  finish: onStoredTime(finishTableSummary),
  // Table SQL has no window functions, and groups only by values.
  cut: () => undefined,
  devices: listTableDevices,
  delete: deleteFromTable,
  // Table SQL has no INSERT … SELECT.
  rollUp: () => Promise.resolve(undefined),
};
