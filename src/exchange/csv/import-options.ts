import { ArgumentError, type ValidationError } from '../../core/errors.js';
import { checkOptions, dataEntries, positiveInteger } from '../../core/input/options.js';
import { didYouMean } from '../../core/input/similar-name.js';
import type { CallOptions } from '../../session/executor.js';
import { choiceOf, PARSE_OPTIONS, type ParseOptions, parseSettings } from '../parse-options.js';

/** A file's path or URL, or its content as a Node stream, a web stream or any other iterable of chunks. */
export type CsvSource =
  string | URL | Uint8Array | AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;

/** Options of `importCsv`. */
export interface ImportCsvOptions<T = Record<string, unknown>> extends ParseOptions, CallOptions {
  /** The property for a header, or `null` to skip its column. @default the property of the same name */
  columns?: Readonly<Record<string, (keyof T & string) | null>>;
  /** Values for every row, such as a key that the file does not have. */
  values?: Partial<T>;
  /** The order in dates such as `03/04/2024`. @default as other dates in the file show; else they are refused */
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
  /** The decimal separator, for numbers such as `1,234`. @default as other numbers show; else they are refused */
  decimal?: '.' | ',';
  /** @default the one that splits the header */
  delimiter?: ',' | ';' | '\t' | '|';
  /** A label that `TextDecoder` knows, such as `'gbk'`. @default UTF-8, UTF-16 or Windows-1252, as the bytes show */
  encoding?: string;
  /** `'iotdb'` reads the backslash escapes of IoTDB's export tool. @default that for an export of the tree model */
  format?: 'rfc4180' | 'iotdb';
  /** The path above the keys in an export of the tree model. @default the model's path */
  sourcePath?: string;
  /** The longest line, and so the longest cell. A line is held in memory several times over. @default 8 MiB */
  maxLineBytes?: number;
  /** Takes each bad row, and the import goes on. A promise is awaited; throw to stop. @default the import stops */
  onInvalid?: (error: ValidationError, row: { line: number; cells: readonly string[] }) => unknown;
}

/** Checked options. */
export interface ImportSettings extends Omit<ImportCsvOptions, 'columns' | 'values'> {
  readonly columns: ReadonlyMap<string, string | null>;
  readonly values: ReadonlyMap<string, unknown>;
  readonly maxLineBytes: number;
}

export const DELIMITERS = [',', ';', '\t', '|'] as const;

const CALL = 'importCsv';
const OPTIONS = [
  ...PARSE_OPTIONS,
  ...['columns', 'values', 'dateOrder', 'decimal', 'delimiter', 'encoding', 'format', 'sourcePath'],
  ...['maxLineBytes', 'onInvalid', 'signal'],
];

export function refuseOption(problem: string): never {
  throw new ArgumentError(`${CALL}: ${problem}.`);
}

function encodingOf(label: unknown): string | undefined {
  try {
    return label === undefined ? undefined : new TextDecoder(label as string).encoding;
  } catch {
    return refuseOption("encoding must be a label that TextDecoder knows, such as 'utf-8' or 'gbk'");
  }
}

export function importSettings(
  given: unknown,
  properties: readonly string[],
  clientZone: string | undefined,
): ImportSettings {
  const options = checkOptions(given ?? {}, OPTIONS, CALL);
  const { onInvalid, sourcePath, maxLineBytes = 8 * 1024 * 1024 } = options;
  if (onInvalid !== undefined && typeof onInvalid !== 'function')
    refuseOption('onInvalid must be a function');
  if (sourcePath !== undefined && typeof sourcePath !== 'string') refuseOption('sourcePath must be a string');

  const mapOf = (option: string): Map<string, unknown> => {
    const entries = dataEntries(options[option] ?? {}) ?? refuseOption(`${option} must be a plain object`);
    return new Map(entries.filter(([, value]) => value !== undefined));
  };
  const checkProperty = (name: unknown, option: string): void => {
    if (properties.includes(name as string)) return;
    const text = String(name);
    refuseOption(`${option} names '${text}', which the model does not have${didYouMean(text, properties)}`);
  };
  const [columns, values] = [mapOf('columns'), mapOf('values')];
  for (const property of columns.values()) if (property !== null) checkProperty(property, 'columns');
  for (const property of values.keys()) checkProperty(property, 'values');

  return {
    ...parseSettings(options, clientZone, CALL),
    columns: columns as Map<string, string | null>,
    values,
    dateOrder: choiceOf(options, 'dateOrder', ['dmy', 'mdy', 'ymd'], CALL),
    decimal: choiceOf(options, 'decimal', ['.', ','], CALL),
    delimiter: choiceOf(options, 'delimiter', DELIMITERS, CALL),
    format: choiceOf(options, 'format', ['rfc4180', 'iotdb'], CALL),
    encoding: encodingOf(options.encoding),
    sourcePath,
    maxLineBytes: positiveInteger(maxLineBytes, `${CALL}: maxLineBytes`),
    onInvalid: onInvalid as ImportSettings['onInvalid'],
    signal: (options.signal ?? undefined) as AbortSignal | undefined,
  };
}
