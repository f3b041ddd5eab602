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

/** The locations that a module's `@Device` classes name with literals, in a form for comparing. */
export function declaredLocations(source: string): string[] {
  return ts
    .createSourceFile('model.ts', source, ts.ScriptTarget.Latest, true)
    .statements.filter(ts.isClassDeclaration)
    .flatMap((declaration) => ts.getDecorators(declaration) ?? [])
    .map(({ expression }) => expression)
    .filter(ts.isCallExpression)
    .filter((call) => call.expression.getText() === 'Device')
    .flatMap(({ arguments: [location] }) => (location && literalPlace(location)) ?? []);
}
