import { describeValue } from './input/describe-value.js';
import { ArgumentError } from './errors.js';
import { checkArgumentCount } from './input/options.js';

/** Why some text cannot be one node of a path, or `undefined`. */
export function nodeProblem(name: string): string | undefined {
  if (/^(?:time|timestamp|root)$/i.test(name)) return `IoTDB reserves the name '${name.toLowerCase()}'`;
  if (/[\r\n]/.test(name)) return 'IoTDB takes no line break in a name';
  return name.isWellFormed() ? undefined : 'the text holds half a surrogate pair, which UTF-8 cannot store';
}

/** Any name as one literal node of a path, fit for tree SQL and for the native calls alike. */
export function quoteNode(name: string): string {
  checkArgumentCount(arguments, 1, 'quoteNode');
  if (typeof name !== 'string') {
    throw new ArgumentError(`A path node must be a string, got ${describeValue(name)}.`);
  }
  const problem = nodeProblem(name);
  if (problem) throw new ArgumentError(`This text cannot be a path node: ${problem}.`);
  return `\`${name.replaceAll('`', '``')}\``;
}

/** Literal nodes as a path. The first must be `root`; every other is quoted, so none is a wildcard. */
export function joinPath(nodes: readonly string[]): string {
  checkArgumentCount(arguments, 1, 'joinPath');
  if (!Array.isArray(nodes) || nodes[0] !== 'root')
    throw new ArgumentError("The first node of a path must be 'root', in a list such as ['root', 'plant'].");
  return ['root', ...Array.from(nodes.slice(1), (name: string) => quoteNode(name))].join('.');
}

/** The nodes of a path, without their quoting. The server requotes paths, so compare these, never the text. */
export function parsePath(path: string): string[] {
  if (typeof path !== 'string')
    throw new ArgumentError(`A path must be a string, got ${describeValue(path)}.`);
  const node = /(?:`([^`]*(?:``[^`]*)*)`|([^.`]+))(\.|$)/y;
  const nodes: string[] = [];
  for (;;) {
    const at = node.lastIndex;
    const match = node.exec(path);
    if (!match) {
      throw new ArgumentError(`The path has an empty node or an unmatched backtick at character ${at + 1}.`);
    }
    nodes.push(match[2] ?? match[1]!.replaceAll('``', '`'));
    if (match[3] === '') return nodes;
  }
}

/** Whether `prefix` is `nodes` itself or one of its ancestors. */
export function startsWithNodes(nodes: readonly string[], prefix: readonly string[]): boolean {
  return prefix.length <= nodes.length && prefix.every((name, at) => nodes[at] === name);
}
