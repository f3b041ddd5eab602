const ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\\\',
  "'": "\\'",
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
};

/** Any text as a single-quoted JavaScript literal. What is invisible or would end a line is escaped. */
export function stringLiteral(text: string): string {
  const escaped = text.replace(
    /[\\'\p{C}\u2028\u2029]/gu,
    (character) => ESCAPES[character] ?? `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
  return `'${escaped}'`;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

export function member(object: string, property: string): string {
  return `${object}[${stringLiteral(property)}]`;
}
