import { ts } from 'ts-morph';
import { ModelError } from '../../src/core/errors.js';
import { shownPath } from './paths.js';

function position(file: ts.SourceFile, offset: number): string {
  const { line, character } = file.getLineAndCharacterOfPosition(offset);
  return `${shownPath(file.fileName)}:${line + 1}:${character + 1}`;
}

/** `file:line:column`, which terminals and editors make a link of. */
export function positionOf(node: ts.Node): string {
  return position(node.getSourceFile(), node.getStart());
}

export function errorAt(node: ts.Node, message: string): ModelError {
  return new ModelError(`${positionOf(node)}: ${message}`);
}

export function describeDiagnostic({ file, start = 0, messageText }: ts.Diagnostic): string {
  return `${file ? `${position(file, start)}: ` : ''}${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
}
