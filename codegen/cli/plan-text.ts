import colors from 'picocolors';
import type { SchemaChange, SchemaPlan } from '../../src/schema/plan.js';

/** Names come from the server, and must not steer the terminal or start a line of their own. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function changeLine({ kind, model, description, destructive }: SchemaChange): string {
  const text = printable(`${model}: ${description}`);
  if (kind === 'conflict') return colors.red(`x ${text}`);
  return destructive ? colors.yellow(`! ${text}`) : `${colors.green('+')} ${text}`;
}

/** A line for each change and each note. */
export function planLines({ changes, notes }: SchemaPlan): string[] {
  const noteLines = notes.map(({ model, description, drift }) =>
    (drift ? colors.yellow : colors.dim)(printable(`${drift ? '~' : 'i'} ${model}: ${description}`)),
  );
  return [...changes.map(changeLine), ...noteLines];
}
