import { ts } from 'ts-morph';
import { ModelError } from '../../src/core/errors.js';
import { DECORATOR_NAMES, DECORATORS_FILE, type DecoratorName } from '../project/program.js';
import { errorAt } from '../project/source-position.js';
import { type Lazy, OrmFunction, StaticEvaluator, StaticObject, targetOf } from './static-value.js';

/** One of our decorators, with its arguments as plain data. */
export interface DecoratorUse {
  readonly name: DecoratorName;
  readonly args: readonly unknown[];
}

/** Options that hold functions, which only the running program has. */
const RUNTIME_OPTIONS = ['rules', 'transform'];
/** Options, and the tags within them. It also ends an object that holds itself. */
const MAX_NESTING = 2;

export function attempt(value: Lazy): unknown {
  try {
    return value();
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
}

export function plainData(value: unknown, nesting = 0): unknown {
  if (!(value instanceof StaticObject) || nesting === MAX_NESTING) return value;
  return Object.fromEntries(
    [...value.members].map(([name, member]) => {
      if (nesting > 0 || !RUNTIME_OPTIONS.includes(name)) return [name, plainData(member(), nesting + 1)];
      return [name, attempt(member) === undefined ? undefined : true];
    }),
  );
}

function isDecoratorName(name: string | undefined): name is DecoratorName {
  return DECORATOR_NAMES.some((ours) => ours === name);
}

/** Whether code reaches one of our decorators, through any constants and functions. */
function reachesOurs(checker: ts.TypeChecker, node: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (seen.has(node) || ts.isTypeNode(node)) return false;
  seen.add(node);
  if (!ts.isIdentifier(node))
    return ts.forEachChild(node, (child) => reachesOurs(checker, child, seen)) ?? false;
  return (targetOf(checker, checker.getSymbolAtLocation(node))?.declarations ?? [])
    .filter((at) => ts.isFunctionLike(at) || ts.isVariableDeclaration(at))
    .some((at) =>
      at.getSourceFile().fileName === DECORATORS_FILE
        ? isDecoratorName(at.name?.getText())
        : reachesOurs(checker, at, seen),
    );
}

/** Passing over a decorator that is ours after all would silently drop a field or a model. */
function refuseIfPossiblyOurs(checker: ts.TypeChecker, { expression }: ts.Decorator): void {
  if (reachesOurs(checker, expression)) {
    throw errorAt(
      expression,
      "this decorator applies one of iotdb-orm's in a way that only running it would show. " +
        'Write that one here, or wrap it in a function that only returns it.',
    );
  }
  refuseLostImport(
    checker,
    ts.isCallExpression(expression) ? expression.expression : expression,
    DECORATOR_NAMES,
  );
}

/** Refuses a function that has one of our `names` and no declaration. */
export function refuseLostImport(
  checker: ts.TypeChecker,
  callee: ts.Expression,
  names: readonly string[],
): void {
  const name = callee.getText();
  const isLost = !targetOf(checker, checker.getSymbolAtLocation(callee))?.declarations;
  if (isLost && names.includes(name)) {
    throw errorAt(
      callee,
      `cannot find where ${name} comes from. Import it from 'iotdb-orm', or mend its import.`,
    );
  }
}

/** Our decorators on a class or member, known by what they resolve to and not by their spelling. */
export function readDecorators(checker: ts.TypeChecker, node: ts.Node): DecoratorUse[] {
  const evaluator = new StaticEvaluator(checker);
  const decorators = (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];
  return decorators.flatMap((decorator) => {
    const value = attempt(() => evaluator.evaluate(decorator.expression));
    if (!(value instanceof OrmFunction) || !isDecoratorName(value.name)) {
      refuseIfPossiblyOurs(checker, decorator);
      return [];
    }
    if (!value.args) throw errorAt(decorator, `@${value.name} must be called: write @${value.name}().`);
    return { name: value.name, args: value.args.map((argument) => plainData(argument())) };
  });
}
