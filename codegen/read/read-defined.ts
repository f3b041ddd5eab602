import { ts } from 'ts-morph';
import { ModelError } from '../../src/core/errors.js';
import { columnArguments } from '../../src/model/declare/column.js';
import type { ModelDeclaration } from '../../src/model/declare/declaration.js';
import { declareColumns, nameOfPlace } from '../../src/model/declare/define-device.js';
import { COLUMN_NAMES } from '../project/program.js';
import { errorAt } from '../project/source-position.js';
import { attempt, plainData, refuseLostImport } from './read-decorators.js';
import { OrmFunction, StaticEvaluator, StaticObject, targetOf } from './static-value.js';

/** A call of `defineDevice` that has been read. */
export interface DefinedDevice {
  readonly declaration: ModelDeclaration;
  /** The call that gives each column, by property. */
  readonly nodes: ReadonlyMap<string, ts.Node>;
}

function deviceCall(value: unknown): OrmFunction | undefined {
  return value instanceof OrmFunction && value.name === 'defineDevice' && value.args ? value : undefined;
}

/** The call of `defineDevice` whose result an expression is, if it is one. */
export function deviceCallOf(checker: ts.TypeChecker, node: ts.Expression): OrmFunction | undefined {
  return deviceCall(attempt(() => new StaticEvaluator(checker).evaluate(node)));
}

/** Whether an exported symbol holds the result of the call at `site`. */
export function holdsResultOf(checker: ts.TypeChecker, symbol: ts.Symbol, site: ts.Node): boolean {
  return deviceCall(attempt(() => new StaticEvaluator(checker).symbol(symbol, site)))?.site === site;
}

/** Passing over a call that gives a model after all would silently drop that model. */
export function refuseIfPossiblyDevice(checker: ts.TypeChecker, call: ts.CallExpression): void {
  refuseLostImport(checker, call.expression, ['defineDevice']);
  const callee = targetOf(checker, checker.getSymbolAtLocation(call.expression))?.valueDeclaration;
  if (ts.isVariableDeclaration(call.parent) && /\bdefineDevice\(/.test(callee?.getText() ?? '')) {
    throw errorAt(
      call,
      'this calls defineDevice in a way that only running it would show. ' +
        'Write that call here, or wrap it in a function that only returns it.',
    );
  }
}

/** Without a `name`, the model is called what it is called at run time. */
export function readDeviceCall({ args = [], site }: OrmFunction, name?: string): DefinedDevice {
  if (args.length > 3) throw errorAt(site!, 'defineDevice takes at most 3 arguments.');
  const [location, columns, options] = args.map((argument) => argument());
  const members = columns instanceof StaticObject ? [...columns.members] : undefined;
  const calls = members?.map(([property, member]) => [property, member()] as const);
  const nodes = new Map<string, ts.Node>();
  const described = calls?.map(([property, call]) => {
    const role = call instanceof OrmFunction && COLUMN_NAMES.find((each) => each === call.name);
    if (!role || !call.args) return [property, undefined];
    nodes.set(property, call.site!);
    const given = call.args.map((argument) => plainData(argument()));
    return [property, located(call.site!, nodes, () => columnArguments(role, given, `column.${role}`))];
  });

  const place = plainData(location);
  name ??= nameOfPlace(place);
  const properties = located(site!, nodes, () =>
    declareColumns(name, described ? Object.fromEntries(described) : columns),
  );
  return { declaration: { name, location: place, options: plainData(options), properties }, nodes };
}

/** Gives a check's error the position of the property at fault, or else that of `anchor`. */
export function located<T>(anchor: ts.Node, nodes: ReadonlyMap<string, ts.Node>, check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    throw errorAt((error.property !== undefined && nodes.get(error.property)) || anchor, error.message);
  }
}
