import { ts } from 'ts-morph';
import type { ModelDefinition } from '../src/model/declare/definition.js';

/** The key properties of each model in a generated file, by the name of its class. */
function generatedKeys(text: string): Map<string, string[]> {
  const keys = new Map<string, string[]>();
  let target = '';
  const visit = (node: ts.Node): void => {
    if (!ts.isPropertyAssignment(node)) return ts.forEachChild(node, visit);
    const { name, initializer } = node;
    if (name.getText() === 'target') target = initializer.getText();
    if (name.getText() !== 'shape' || !ts.isArrayLiteralExpression(initializer)) return;
    const lines = initializer.elements.filter(ts.isStringLiteral);
    keys.set(
      target,
      lines.flatMap((line) => /^(.*): key \w+$/s.exec(line.text)?.[1] ?? []),
    );
  };
  visit(ts.createSourceFile('generated.ts', text, ts.ScriptTarget.Latest, true));
  return keys;
}

/** The tree stores keys by position alone, so only the earlier generated file shows that they changed places. */
export function reorderedKeys(earlierText: string): (definition: ModelDefinition) => string[] {
  const earlier = generatedKeys(earlierText);
  return ({ name, storage, keys }) => {
    const [before, now] = [earlier.get(name) ?? [], keys.map(({ property }) => property)];
    const hasMoved =
      before.length === now.length && now.some((key, at) => before.includes(key) && before[at] !== key);
    if (storage.kind !== 'tree' || !hasMoved) return [];
    return [
      `${name}: its keys were (${before.join(', ')}) and are now (${now.join(', ')}). The tree stores keys by ` +
        'position, so rows stored before would read with their values swapped. Restore the order, or give the model a new path.',
    ];
  };
}
