import { ts } from 'ts-morph';
import { DECORATORS_FILE } from '../project/program.js';
import { errorAt } from '../project/source-position.js';
import { UNDECODABLE } from '../project/text-file.js';

/** A value that is worked out only if it is needed, since its neighbours may be unknowable. */
export type Lazy = () => unknown;

/** An object literal, module, enum or class. */
export class StaticObject {
  constructor(readonly members: ReadonlyMap<string, Lazy>) {}
}

/** One of our decorators, `defineDevice`, or a function of `column`. The rest is set once it has been called. */
export class OrmFunction {
  constructor(
    readonly name: string,
    readonly args?: readonly Lazy[],
    /** The call; where that is in a function, the call of that function. */
    readonly site?: ts.Node,
  ) {}
}

/** A function that does nothing but return an expression. */
class SimpleFunction {
  constructor(readonly call: (args: readonly Lazy[]) => unknown) {}
}

/** The arguments of the simple functions that are being followed. */
type Scope = ReadonlyMap<ts.Declaration, Lazy>;

const MAX_DEPTH = 200;
const { SyntaxKind } = ts;

const KEYWORDS = new Map<ts.SyntaxKind, unknown>([
  [SyntaxKind.TrueKeyword, true],
  [SyntaxKind.FalseKeyword, false],
  [SyntaxKind.NullKeyword, null],
]);

const ARITHMETIC = new Map<ts.SyntaxKind, (left: number, right: number) => number>([
  [SyntaxKind.PlusToken, (left, right) => left + right],
  [SyntaxKind.MinusToken, (left, right) => left - right],
  [SyntaxKind.AsteriskToken, (left, right) => left * right],
  [SyntaxKind.SlashToken, (left, right) => left / right],
  [SyntaxKind.AsteriskAsteriskToken, (left, right) => left ** right],
]);

function unknowable(node: ts.Node): never {
  const text = node.getText().replace(/\s+/g, ' ');
  throw errorAt(
    node,
    `the value of \`${text.length > 60 ? `${text.slice(0, 59)}…` : text}\` cannot be known without running ` +
      'your code. In the declaration of a model, use literals and constants made of them.',
  );
}

function literalText(node: ts.LiteralLikeNode | ts.Identifier): string {
  if (!node.getText().includes(UNDECODABLE)) return node.text;
  throw errorAt(node, 'this text is not in UTF-8, so its letters are unknown. Save the file as UTF-8.');
}

function isTypeWrapper(node: ts.Node): node is ts.Node & { expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

/** The right side of `exports.name = …` or `module.exports = …`, if there is just one such assignment. */
function commonJsExport({ declarations = [] }: ts.Symbol): ts.Expression | undefined {
  const [node, second] = declarations.filter((at) => !ts.isSourceFile(at));
  const assignment = node && !second && [node, node.parent].find(ts.isBinaryExpression);
  return assignment && /^(?:module\.)?exports\b/.test(assignment.left.getText())
    ? assignment.right
    : undefined;
}

/** What a name stands for, past all imports and re-exports. */
export function targetOf(checker: ts.TypeChecker, symbol: ts.Symbol | undefined): ts.Symbol | undefined {
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Works out constant expressions from source alone. Anything else is an error that says where. */
export class StaticEvaluator {
  private depth = 0;

  constructor(private readonly checker: ts.TypeChecker) {}

  evaluate(node: ts.Expression, scope: Scope = new Map()): unknown {
    try {
      return ++this.depth > MAX_DEPTH ? unknowable(node) : this.expression(node, scope);
    } finally {
      this.depth--;
    }
  }

  propertyName(name: ts.PropertyName, scope: Scope = new Map()): string {
    return ts.isComputedPropertyName(name) ? this.text(name.expression, scope) : literalText(name);
  }

  private text(node: ts.Expression, scope: Scope): string {
    const value = this.evaluate(node, scope);
    return typeof value === 'string' || typeof value === 'number' ? String(value) : unknowable(node);
  }

  private expression(node: ts.Expression, scope: Scope): unknown {
    if (isTypeWrapper(node)) return this.evaluate(node.expression, scope);
    if (KEYWORDS.has(node.kind)) return KEYWORDS.get(node.kind);
    if (ts.isStringLiteralLike(node)) return literalText(node);
    if (ts.isNumericLiteral(node)) return Number(node.text);
    if (ts.isIdentifier(node)) {
      if (node.text === 'undefined') return undefined;
      return this.symbol(this.checker.getSymbolAtLocation(node), node, scope);
    }
    if (ts.isTemplateExpression(node)) {
      const spans = node.templateSpans.map((at) => this.text(at.expression, scope) + literalText(at.literal));
      return literalText(node.head) + spans.join('');
    }
    if (ts.isPropertyAccessExpression(node)) return this.member(node.expression, node.name.text, node, scope);
    if (ts.isElementAccessExpression(node)) {
      return this.member(node.expression, this.text(node.argumentExpression, scope), node, scope);
    }
    if (ts.isConditionalExpression(node)) {
      return this.evaluate(this.evaluate(node.condition, scope) ? node.whenTrue : node.whenFalse, scope);
    }
    if (ts.isBinaryExpression(node)) return this.binary(node, scope);
    if (ts.isObjectLiteralExpression(node)) return this.object(node, scope);
    if (ts.isArrayLiteralExpression(node)) return this.list(node, scope);
    if (ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.MinusToken) {
      const operand = this.evaluate(node.operand, scope);
      if (typeof operand === 'number') return -operand;
    }
    if (ts.isCallExpression(node)) return this.call(node, scope);
    if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return this.function(node, node, scope);
    return unknowable(node);
  }

  private binary(node: ts.BinaryExpression, scope: Scope): unknown {
    const operator = node.operatorToken.kind;
    const left = this.evaluate(node.left, scope);
    if (operator === SyntaxKind.QuestionQuestionToken) return left ?? this.evaluate(node.right, scope);
    const right = this.evaluate(node.right, scope);
    if (typeof left === 'number' && typeof right === 'number') {
      return ARITHMETIC.get(operator)?.(left, right) ?? unknowable(node);
    }
    const joins = operator === SyntaxKind.PlusToken && typeof left !== 'object' && typeof right !== 'object';
    return joins ? `${left}${right}` : unknowable(node);
  }

  private member(owner: ts.Expression, name: string, use: ts.Node, scope: Scope): unknown {
    const object = this.evaluate(owner, scope);
    const member = object instanceof StaticObject ? object.members.get(name) : undefined;
    return member ? member() : unknowable(use);
  }

  private object(node: ts.ObjectLiteralExpression, scope: Scope): StaticObject {
    const entries = node.properties.flatMap((property): [string, Lazy][] => {
      if (ts.isSpreadAssignment(property)) {
        const spread = this.evaluate(property.expression, scope) ?? new StaticObject(new Map());
        return spread instanceof StaticObject ? [...spread.members] : unknowable(property);
      }
      const value = (): unknown => {
        if (ts.isPropertyAssignment(property)) return this.evaluate(property.initializer, scope);
        return this.symbol(this.checker.getShorthandAssignmentValueSymbol(property), property, scope);
      };
      return [[this.propertyName(property.name, scope), value]];
    });
    return new StaticObject(new Map(entries));
  }

  private list(node: ts.ArrayLiteralExpression, scope: Scope): unknown[] {
    return node.elements.flatMap((element) => {
      if (!ts.isSpreadElement(element)) return [this.evaluate(element, scope)];
      const spread = this.evaluate(element.expression, scope);
      return Array.isArray(spread) ? spread : unknowable(element);
    });
  }

  private call(node: ts.CallExpression, scope: Scope): unknown {
    if (node.arguments.some(ts.isSpreadElement)) return unknowable(node);
    const args = node.arguments.map((argument) => () => this.evaluate(argument, scope));
    if (node.expression.getText() === 'Object.freeze') return args[0]?.();
    if (node.expression.getText() === 'Object.values') {
      const object = args[0]?.();
      return object instanceof StaticObject
        ? [...object.members.values()].map((member) => member())
        : unknowable(node);
    }
    const callee = this.evaluate(node.expression, scope);
    if (callee instanceof OrmFunction && !callee.args) return new OrmFunction(callee.name, args, node);
    const result = callee instanceof SimpleFunction ? callee.call(args) : unknowable(node);
    const isMadeInside = result instanceof OrmFunction && ts.findAncestor(result.site, ts.isFunctionLike);
    return isMadeInside ? new OrmFunction(result.name, result.args, node) : result;
  }

  private function(node: ts.FunctionLikeDeclaration, use: ts.Node, scope: Scope): SimpleFunction {
    const { body, parameters } = node;
    const [first] = body && ts.isBlock(body) ? body.statements : [];
    const result = first && ts.isReturnStatement(first) ? first.expression : body;
    if (!result || ts.isBlock(result) || parameters.some((at) => at.dotDotDotToken)) return unknowable(use);
    return new SimpleFunction((args) => {
      const inner = new Map(scope);
      parameters.forEach((parameter, at) =>
        inner.set(parameter, () => {
          const given = args[at]?.();
          return given === undefined && parameter.initializer
            ? this.evaluate(parameter.initializer, inner)
            : given;
        }),
      );
      return this.evaluate(result, inner);
    });
  }

  symbol(named: ts.Symbol | undefined, use: ts.Node, scope: Scope = new Map()): unknown {
    const symbol = targetOf(this.checker, named);
    const node = symbol?.valueDeclaration;
    if (!symbol || !node) return unknowable(use);
    if (scope.has(node)) return scope.get(node)!();
    if (ts.isEnumMember(node)) return this.checker.getConstantValue(node) ?? unknowable(use);
    if (ts.isExportAssignment(node)) return this.evaluate(node.expression);
    const exported = commonJsExport(symbol);
    if (exported) return this.evaluate(exported);
    if (ts.isFunctionDeclaration(node)) {
      const isOurs = node.getSourceFile().fileName === DECORATORS_FILE;
      return isOurs ? new OrmFunction(symbol.name) : this.function(node, use, scope);
    }
    if (ts.isSourceFile(node) && node.fileName.endsWith('.json')) {
      const [statement] = (node as ts.JsonSourceFile).statements;
      return statement ? this.evaluate(statement.expression) : unknowable(use);
    }
    if (symbol.flags & (ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum | ts.SymbolFlags.Class)) {
      return this.membersOf(symbol, use);
    }
    const isFixed =
      ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const ||
      ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly;
    return isFixed ? this.constant(symbol, node, use) : unknowable(use);
  }

  private constant(symbol: ts.Symbol, node: ts.Declaration, use: ts.Node): unknown {
    if (ts.isBindingElement(node)) {
      const { parent: owner } = node.parent;
      const name = node.propertyName ?? node.name;
      const isPlain = ts.isVariableDeclaration(owner) && !node.dotDotDotToken && !node.initializer;
      if (!isPlain || !owner.initializer || !ts.isPropertyName(name)) return unknowable(use);
      return this.member(owner.initializer, this.propertyName(name), use, new Map());
    }
    if ((ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node)) && node.initializer) {
      return this.evaluate(node.initializer);
    }
    // A package's declarations keep a constant's value in its type.
    const type = this.checker.getTypeOfSymbol(symbol);
    if (this.checker.isTupleType(type)) {
      return this.checker
        .getTypeArguments(type as ts.TypeReference)
        .map((element) =>
          element.isStringLiteral() || element.isNumberLiteral() ? element.value : unknowable(use),
        );
    }
    if (type.isStringLiteral() || type.isNumberLiteral()) return type.value;
    if (type.flags & ts.TypeFlags.BooleanLiteral) return type === this.checker.getTrueType();
    return type.symbol?.flags & ts.SymbolFlags.TypeLiteral ? this.membersOf(symbol, use) : unknowable(use);
  }

  private membersOf(symbol: ts.Symbol, use: ts.Node): StaticObject {
    const members = this.checker.getTypeOfSymbol(symbol).getProperties();
    return new StaticObject(new Map(members.map((at) => [at.name, () => this.symbol(at, use, new Map())])));
  }
}
