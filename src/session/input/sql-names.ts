import { parsePath, quoteNode } from '../../core/path.js';
import { checkText, refuse } from './arguments.js';

/** A wildcard, alone or within a name, which backticks would make literal. */
const PATTERN = /^[\w\u2e80-\u9fff]*\*[\w*\u2e80-\u9fff]*$/;
const NODE = /`[^`]*(?:``[^`]*)*`|[^.`]+/g;

/** The nodes of a path argument, without their quoting. */
export function nodesOf(path: unknown, argument: string): string[] {
  const text = checkText(path, argument);
  try {
    return parsePath(text);
  } catch {
    return refuse(argument, 'the path has an empty node or an unmatched backtick');
  }
}

/** A path argument as SQL. Every node but a wildcard is quoted anew, so none can end the path. */
export function pathSql(path: unknown, argument: string): string {
  const nodes = nodesOf(path, argument);
  if (nodes[0] !== 'root' || nodes.length < 2) refuse(argument, "expected a path that starts with 'root.'");
  const written = (path as string).match(NODE)!;
  return nodes.map((node, at) => (at === 0 || PATTERN.test(written[at]!) ? node : quoteNode(node))).join('.');
}

/** A template's bare name, quoted: the server wants that in SQL and in calls alike. */
export function templateSql(name: unknown): string {
  const text = checkText(name, 'templateName');
  if (text === '') refuse('templateName', 'expected a name');
  return `\`${text.replaceAll('`', '``')}\``;
}
