import { ts } from 'ts-morph';

function literalPlace(argument: ts.Expression): string | undefined {
  if (ts.isStringLiteralLike(argument)) return argument.text;
  if (!ts.isObjectLiteralExpression(argument)) return undefined;
  const names = ['database', 'table'].map((option) => {
    const member = argument.properties
      .filter(ts.isPropertyAssignment)
      .find(({ name }) => name.getText() === option);
    return member && literalPlace(member.initializer);
  });
  return names.includes(undefined) ? undefined : JSON.stringify(names).toLowerCase();
}

/** The locations that a module's `@Device` and `defineDevice` calls name with literals, in a form for comparing. */
export function declaredLocations(source: string): string[] {
  const locations: string[] = [];
  const visit = (node: ts.Node): void => {
    const isOurs =
      ts.isCallExpression(node) && ['Device', 'defineDevice'].includes(node.expression.getText());
    const place = isOurs && node.arguments[0] && literalPlace(node.arguments[0]);
    if (place) locations.push(place);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('model.ts', source, ts.ScriptTarget.Latest, true));
  return locations;
}
