import type { SqlDialect } from '../config/settings.js';

/** What a statement does, judged from its text. */
export interface StatementTraits {
  /** Its first word in capitals, or `SQL` when that is none that IoTDB knows. */
  readonly verb: string;
  readonly reads: boolean;
  readonly repeatable: boolean;
}

const READING_VERBS = 'SELECT|SHOW|COUNT|LIST|DESC|DESCRIBE|EXPLAIN|WITH';
const OTHER_VERBS =
  'INSERT|DELETE|UPDATE|CREATE|ALTER|DROP|SET|UNSET|DEACTIVATE|GRANT|REVOKE|USE|FLUSH|KILL|LOAD';
const VERB = new RegExp(`^[\\s(]*(?:(${READING_VERBS})|(${OTHER_VERBS}))\\b`, 'i');
const QUOTED = /'[^']*'|"[^"]*"|`[^`]*`/g;
/** Writes that name their own times, so that a second run changes nothing. */
const SAME_TWICE = /^\s*(?:insert\s+into\s[^(]*\(\s*time(?:stamp)?\s*,|delete\s+from\b|use\b|flush\b)/i;

export function traitsOf(sql: string): StatementTraits {
  const [, reading, other] = VERB.exec(sql) ?? [];
  const verb = (reading ?? other ?? 'SQL').toUpperCase();
  const reads =
    reading !== undefined && !(/\binto\b/i.test(sql) && /\binto\b/i.test(sql.replace(QUOTED, '')));
  return { verb, reads, repeatable: reads || (SAME_TWICE.test(sql) && !/\bnow\s*\(/i.test(sql)) };
}

/**
 * The statement with 48 random spaces and tabs behind it. `SHOW QUERIES` shows nothing else by which to tell
 * our query from another client's equal one, and tree SQL has no comments.
 */
export function withTag(sql: string): string {
  const bits = Math.floor((1 + Math.random()) * 2 ** 48).toString(2);
  return sql + bits.replaceAll('1', ' ').replaceAll('0', '\t');
}

const SETS_PASSWORD = /^[^'"`]*?\b((?:create|alter)\s+user)\b/i;
const SHOWN_LENGTH = 2000;
const TOKEN =
  /`[^`]*`|(?:"[^"]*"?)+|(?:'[^']*'?)+|--.*|\/\*[^]*?(?:\*\/|$)|(?<![\p{L}\w.`*])(?:\.?\d[\w.:+-]*|(?:true|false)\b)/giu;

/** A statement as logs and spans show it: shortened, its literals as `?` unless asked for, never a password. */
export function shownStatement(sql: string, dialect: SqlDialect, withValues: boolean): string {
  const aboutUser = SETS_PASSWORD.exec(sql);
  if (aboutUser) return `${aboutUser[1]} ?`;
  const start = sql.slice(0, SHOWN_LENGTH);
  const isName = (token: string): boolean => token[0] === '`' || (token[0] === '"' && dialect === 'table');
  const shown = withValues ? start : start.replace(TOKEN, (token) => (isName(token) ? token : '?'));
  return sql.length > SHOWN_LENGTH ? `${shown}…` : shown;
}

/** For a statement that sets a password, takes what may be that password out of the server's message. */
export function passwordHider(sql: string): ((message: string) => string) | undefined {
  if (!SETS_PASSWORD.test(sql)) return undefined;
  const afterName = sql.replace(/^[^]*?\buser\s+\S+(?:\s+set\s+password\b)?/i, '');
  const pieces = afterName.split(/[\s'"`;]+/).filter((piece) => piece !== '');
  return (message) => pieces.reduce((text, piece) => text.replaceAll(piece, '***'), message);
}
