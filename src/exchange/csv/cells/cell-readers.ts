import { HEX_BLOB, unguardFormula } from '../../../core/data/value-text.js';
import { type ValueContext, ValueError } from '../../../model/record/property-value.js';
import { NOT_A_TIME } from '../../values/instants.js';
import { isDecimal, MAX_SCALAR_LENGTH } from '../../values/numbers.js';
import { storedToProperty } from '../../values/transformed.js';
import { type Member, typeParser, type ValueParser } from '../../values/value-parsers.js';
import { DateSpelling } from './date-spelling.js';
import type { ImportSettings } from '../import-options.js';
import type { NumberSpelling } from './number-spelling.js';

/** Reads the cells of one column. */
export interface CellReader {
  /** The property's value, `null` for a missing one, or a `ValueError`. */
  readonly read: (cell: string) => unknown;
  /** Looks at a cell of the sample, before any is read. */
  readonly learn?: (cell: string) => void;
  /** Whether `""` is a value. */
  readonly holdsEmpty?: boolean;
}

/** What the readers of one file share. */
export interface FileContext {
  readonly model: ValueContext;
  readonly settings: ImportSettings;
  readonly numbers: NumberSpelling;
  /** Written by IoTDB's export tool. */
  readonly exported: boolean;
}

const MISSING = /^(?:|null|none|#?n\/a|na|\\n|-)$/i;
const TOO_LONG = new ValueError(
  `the cell is longer than the limit of ${MAX_SCALAR_LENGTH} characters for its type`,
);
/** The days since 1900 that a spreadsheet saves for a date without a format. */
const DAY_NUMBER = /^[2-6]\d{4}(?:\.\d+)?$/;
const IS_DAY_NUMBER = new ValueError(
  "this looks like a spreadsheet's day number. Save the column formatted as dates, or for an epoch time pass timeUnit",
);
const WORDS = new Map([
  ...['true', 'yes', 'y', 't', 'on'].map((word) => [word, true] as const),
  ...['false', 'no', 'n', 'f', 'off'].map((word) => [word, false] as const),
]);

/** For values that are not text: spaces around them do not count, and some words mean that there is none. */
function scalar(read: (text: string) => unknown): (cell: string) => unknown {
  return (cell) => {
    const text = cell.trim();
    if (text.length > MAX_SCALAR_LENGTH) return TOO_LONG;
    return MISSING.test(text) ? null : read(text);
  };
}

function parsed(text: string | ValueError, parse: ValueParser): unknown {
  return text instanceof ValueError ? text : parse(text);
}

function numberReader(parse: ValueParser, { numbers }: FileContext): CellReader {
  const respelt = scalar((text) => parsed(numbers.plain(text), parse));
  return {
    learn: (cell) => numbers.learn(cell),
    read(cell) {
      if (!numbers.usesPoint) return respelt(cell);
      const value = parse(cell);
      return value instanceof ValueError ? respelt(cell) : value;
    },
  };
}

function timeReader(parse: ValueParser, { settings, numbers }: FileContext): CellReader {
  const dates = new DateSpelling(settings.dateOrder);
  const respelt = scalar((text) => {
    const count = numbers.plain(text);
    return parsed(typeof count === 'string' && isDecimal(count) ? count : dates.iso(text), parse);
  });
  return {
    learn: (cell) => dates.learn(cell),
    read(cell) {
      const value = parse(cell);
      if (value === NOT_A_TIME) return respelt(cell);
      return value instanceof ValueError && DAY_NUMBER.test(cell) ? IS_DAY_NUMBER : value;
    },
  };
}

function dateReader({ settings }: FileContext): CellReader {
  const dates = new DateSpelling(settings.dateOrder);
  // A spreadsheet may add midnight to a day.
  const day = (iso: unknown): string => (iso as string).replace(/T00:00:00(?:\.0+)?$/, '');
  return { learn: (cell) => dates.learn(cell), read: scalar((text) => parsed(dates.iso(text), day)) };
}

function booleanReader(parse: ValueParser): CellReader {
  const respelt = scalar((text) => WORDS.get(text.toLowerCase()) ?? parse(text));
  return { read: (cell) => WORDS.get(cell) ?? respelt(cell) };
}

function blobReader(parse: ValueParser, { exported, settings }: FileContext): CellReader {
  const read = (cell: string): unknown => {
    const text = cell.trim();
    if (!HEX_BLOB.test(text) || text.length % 2 === 1) return parse(text.replace(/^'/, ''));
    if (exported || text.length % 4 !== 0) return Buffer.from(text.slice(2), 'hex');
    if (settings.format) return parse(text);
    return new ValueError(
      "the BLOB is ambiguous. Pass the option format: 'iotdb' for hex, or 'rfc4180' for base64",
    );
  };
  return { read, holdsEmpty: true };
}

function storedReader(member: Member, file: FileContext): CellReader {
  const parse = typeParser(member, file.settings);
  switch (member.type) {
    case 'TEXT':
    case 'STRING':
      return { read: file.exported ? parse : unguardFormula, holdsEmpty: true };
    case 'BLOB':
      return blobReader(parse, file);
    case 'BOOLEAN':
      return booleanReader(parse);
    case 'TIMESTAMP':
      return timeReader(parse, file);
    case 'DATE':
      return dateReader(file);
    default:
      return numberReader(parse, file);
  }
}

/** A cell holds the stored value, so a field's transform is applied to it as to a value from the server. */
export function cellReader(member: Member, file: FileContext): CellReader {
  const reader = storedReader(member, file);
  if (!member.field?.transformed) return reader;
  return { ...reader, read: storedToProperty(file.model, member.field, reader.read as ValueParser) };
}
