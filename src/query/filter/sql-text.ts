import type { StoredValue } from '../../core/data/data-type.js';
import { QueryError } from '../../core/errors.js';
import { quoteLiteral } from '../../core/literal.js';
import { isDate } from '../../core/input/value-kind.js';
import type { ModelClass } from '../../model/declare/declaration.js';
import { floorDivide } from '../time/time-input.js';

/** A symbol, so that no parsed JSON can pass for a piece of SQL. */
export const SQL_TEXT = Symbol.for('iotdb-orm.sql-text');

/** A piece of SQL that goes into a statement as it is. Only the `sql` tag and its helpers make one. */
export interface SqlFragment {
  readonly [SQL_TEXT]: string;
}

export function sqlFragment(text: string): SqlFragment {
  return { [SQL_TEXT]: text };
}

/** An instant as a literal that means the same in every session zone and at every precision that holds it. */
export function timeLiteral(nanos: bigint): string {
  const millis = floorDivide(nanos, 1_000_000n);
  const date = new Date(Number(millis));
  if (!(date.getUTCFullYear() >= 1000 && date.getUTCFullYear() <= 9999)) {
    throw new QueryError('sql: a time must be valid, and in the years 1000 to 9999.');
  }
  const finer = String(nanos - millis * 1_000_000n).padStart(6, '0');
  return `${date.toISOString().slice(0, -1)}${finer.replace(/(?:000)+$/, '')}+00:00`;
}

function valueText(value: unknown, inList = false): string {
  const fragment = (value as Partial<SqlFragment> | null | undefined)?.[SQL_TEXT];
  if (fragment !== undefined) return fragment;
  if (value === null) return 'NULL';
  if (Array.isArray(value) && !inList) {
    if (value.length === 0) throw new QueryError('sql: SQL has no empty list.');
    return Array.from(value, (item: unknown) => valueText(item, true)).join(', ');
  }
  if (isDate(value) && !Number.isNaN(value.getTime())) {
    return timeLiteral(BigInt(value.getTime()) * 1_000_000n);
  }
  try {
    return quoteLiteral(value as StoredValue);
  } catch (error) {
    throw new QueryError(`sql: ${(error as Error).message}`, { cause: error });
  }
}

const ESCAPE =
  /\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|u\{0*((?:10|[\da-fA-F])?[\da-fA-F]{1,4})\}|(\$\{|(?<=\$\\)\{|0(?!\d)|[\\`'"nrtfv\n]))/g;
const CONTROLS: Readonly<Record<string, string>> = {
  n: '\n',
  r: '\r',
  t: '\t',
  f: '\f',
  v: '\v',
  0: '\0',
  '\n': '',
};

/** Reads JavaScript's escapes, but keeps the backslash that it would drop from a pattern's `\d`, `\.`, `\b` or `\1`. */
function unescaped(raw: string): string {
  return raw.replace(ESCAPE, (_, byte?: string, unit?: string, point?: string, text?: string) =>
    text === undefined
      ? String.fromCodePoint(parseInt((byte ?? unit ?? point)!, 16))
      : (CONTROLS[text] ?? text),
  );
}

const QUOTED_OR_COMMENT = /'[^']*'|"[^"]*"|`[^`]*`|--[^\n]*\n|\/\*.*?\*\//gs;

/** Joins a template's text and its escaped values. `sourceOf` gives the text for a model's class. */
export function templateText(
  strings: TemplateStringsArray,
  values: readonly unknown[],
  sourceOf: (model: ModelClass) => string,
): string {
  if (!Array.isArray(strings) || !Array.isArray(strings.raw) || values.length !== strings.length - 1) {
    throw new QueryError(
      'sql is a template tag: write sql`…`, not sql(…). For ready-made text, use sql.raw.',
    );
  }
  const pieces = strings.map((cooked, at) => {
    const raw = strings.raw[at] ?? cooked;
    return raw === cooked ? cooked : unescaped(raw);
  });
  return pieces.reduce((text, after, at) => {
    // Inside quotes or a comment, a value's own quotes or line breaks would let it out.
    if (/['"`]|--|\/\*/.test(pieces[at - 1]!.replace(QUOTED_OR_COMMENT, ' '))) {
      throw new QueryError(
        `sql: value ${at} stands inside quotes or a comment. Values get their own quotes.`,
      );
    }
    const given = values[at - 1];
    const isClass = typeof given === 'function' && given.prototype !== undefined;
    const value = isClass ? sourceOf(given as ModelClass) : valueText(given);
    return `${text}${text.endsWith('-') && value.startsWith('-') ? ' ' : ''}${value}${after}`;
  });
}
