import { Readable } from 'node:stream';
import { ValidationError } from '../../core/errors.js';
import { ValueError } from '../../model/record/property-value.js';
import type { RowParser } from '../row-parser.js';
import { type ImportSettings, importSettings, refuseOption } from './import-options.js';
import { openSource } from './source-bytes.js';

/** Stores rows as they come, and counts them. */
export type RowStore = (batches: AsyncIterable<object[]>, signal: AbortSignal | undefined) => Promise<number>;

function constantsOf(parser: RowParser<object>, settings: ImportSettings): Record<string, unknown> {
  const constants: Record<string, unknown> = {};
  for (const member of parser.members) {
    const given = settings.values.get(member.property);
    if (given != null) constants[member.property] = parser.valueParser(member, settings)(given);
    const value = constants[member.property];
    if (value instanceof ValueError) refuseOption(`values.${member.property}: ${value.problem}`);
  }
  return constants;
}

export async function importCsv(
  parser: RowParser<object>,
  source: unknown,
  options: unknown,
  clientZone: string | undefined,
  store: RowStore,
): Promise<number> {
  const properties = parser.members.map(({ property }) => property);
  const settings = importSettings(options, properties, clientZone);
  const constants = constantsOf(parser, settings);
  const chunks = openSource(source);
  // A stream may fail before it is read. Reading it then throws that error.
  if (chunks instanceof Readable) chunks.on('error', () => {});
  try {
    const { csvRows } = await import('./csv-rows.js');
    return await store(csvRows(parser, chunks, settings, constants), settings.signal);
  } catch (error) {
    if (error instanceof ValidationError && error.storedRows === 0) error.message += ' 0 rows were written.';
    throw error;
  } finally {
    if (chunks instanceof Readable) chunks.destroy();
  }
}
