import { ts } from 'ts-morph';
import { ModelError } from '../../src/core/errors.js';
import { isRecord } from '../../src/core/input/options.js';
import type { PropertyDeclaration } from '../../src/model/declare/declaration.js';
import { defineModel } from '../../src/model/declare/define-model.js';
import { MISSING_FLAG_ADVICE } from '../../src/model/declare/missing-flag.js';
import { stringLiteral } from '../../src/model/emit/source-text.js';
import { inferType, literalValues } from './infer-type.js';
import { importOf, leftmostName, usesOrm } from '../project/program.js';
import { type DecoratorUse, readDecorators } from './read-decorators.js';
import { describeDiagnostic, errorAt, positionOf } from '../project/source-position.js';
import { deviceCallOf, located, readDeviceCall } from './read-defined.js';
import { exportNameOf, type SourceModel } from './source-model.js';
import { StaticEvaluator, targetOf } from './static-value.js';

interface Member {
  readonly node: ts.PropertyName;
  readonly uses: readonly DecoratorUse[];
}

const ROLES = { Key: 'key', Time: 'time', Field: 'field', Attribute: 'attribute' } as const;

function parentOf({ heritageClauses }: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
}

/** The classes that make up a type, the remotest ancestor first. A mixin's type is `Mixin & Base`. */
function lineage(checker: ts.TypeChecker, type: ts.Type): ts.ClassLikeDeclaration[] {
  if (type.isIntersection()) return type.types.toReversed().flatMap((part) => lineage(checker, part));
  const declaration = type.getSymbol()?.valueDeclaration;
  if (!declaration || !ts.isClassLike(declaration)) return [];
  const parent = parentOf(declaration);
  if (!parent) return [declaration];

  if (checker.getTypeAtLocation(parent).flags & ts.TypeFlags.Any) {
    throw errorAt(parent, 'cannot find this base class, whose fields a model inherits. Mend its import.');
  }
  const bases = checker.getDeclaredTypeOfSymbol(type.symbol).getBaseTypes() ?? [];
  const ancestors = bases.flatMap((base) => lineage(checker, base));
  const compiled = ancestors.find((ancestor) => {
    const { isDeclarationFile, fileName } = ancestor.getSourceFile();
    return isDeclarationFile && ancestor.members.some(ts.isPropertyDeclaration) && usesOrm(fileName);
  });
  if (compiled) {
    throw errorAt(
      parent,
      `this base class is known only from ${positionOf(compiled)}, which has lost its decorators. ` +
        'Point the import at its source, with "paths" in tsconfig.json.',
    );
  }
  return [...ancestors, declaration];
}

function decoratedMembers(checker: ts.TypeChecker, classes: ts.ClassLikeDeclaration[]): Map<string, Member> {
  const evaluator = new StaticEvaluator(checker);
  // Setting a name again keeps its place, as a redeclared property does.
  const members = new Map<string, Member>();
  for (const member of classes.flatMap((declaration) => [...declaration.members])) {
    const uses = readDecorators(checker, member);
    const { name } = member;
    if (uses.length === 0 || !name) continue;
    const isStatic = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;
    if (isStatic || ts.isPrivateIdentifier(name) || ts.isMethodDeclaration(member)) {
      throw errorAt(name, `@${uses[0]!.name} belongs on a property that is neither static nor #private.`);
    }
    members.set(evaluator.propertyName(name), { node: name, uses });
  }
  return members;
}

function declareProperty(
  checker: ts.TypeChecker,
  property: string,
  node: ts.Node,
  declared: ts.Type,
  { name, args }: DecoratorUse,
): PropertyDeclaration {
  if (name === 'Device') throw errorAt(node, '@Device belongs on the class.');
  const role = ROLES[name];
  // The options may stand alone, or after a type.
  const [type, options = {}] = isRecord(args[0]) ? [undefined, args[0]] : args;
  const inferred = inferType(checker, declared, role);
  const isTyped = type ?? inferred.type ?? (isRecord(options) && (options.as ?? options.transform));
  if (role === 'field' && !isTyped) {
    throw errorAt(
      node,
      `no IoTDB type follows from \`${checker.typeToString(declared)}\`, the type of ${property}. ` +
        "Name one, as in @Field('DOUBLE'), or for an object @Field('TEXT', { transform }).",
    );
  }
  return { property, role, type, options, inferred } as PropertyDeclaration;
}

/** TypeScript forgets a union of literals at run time, so only `values` or a rule keeps other values out. */
function uncheckedUnion(
  checker: ts.TypeChecker,
  node: ts.Node,
  declared: ts.Type,
  { property, role, options }: PropertyDeclaration,
): string[] {
  const values = role === 'field' && literalValues(checker, declared);
  if (
    !values ||
    !isRecord(options) ||
    options.values !== undefined ||
    /\bIs(?:In|Enum)\(/.test(node.parent.getText())
  )
    return [];
  const listed = values.map((value) => (typeof value === 'string' ? stringLiteral(value) : value)).join(', ');
  return [
    `${positionOf(node)}: only the compiler limits the values of ${property}, so any other would be stored. ` +
      `Add { values: [${listed}] } to its @Field.`,
  ];
}

/** Under standard decorators, class-validator's fail with an error that names no cause. */
function missingFlag(program: ts.Program, member: ts.Node): string[] {
  const decorators = (ts.canHaveDecorators(member) && ts.getDecorators(member)) || [];
  const rule = decorators.find(({ expression }) => {
    const from = importOf(member.getSourceFile(), leftmostName(expression))?.moduleSpecifier;
    return from && ts.isStringLiteral(from) && from.text === 'class-validator';
  });
  return rule && !program.getCompilerOptions().experimentalDecorators
    ? [`${positionOf(rule)}: ${MISSING_FLAG_ADVICE}`]
    : [];
}

export function refuseSyntaxErrors(program: ts.Program, files: readonly ts.SourceFile[]): void {
  const [fault] = files.flatMap((file) => program.getSyntacticDiagnostics(file));
  if (fault) throw new ModelError(`${describeDiagnostic(fault)} Mend the syntax first.`);
}

/** The model that a class declares, if it has `@Device`. */
export function readClass(program: ts.Program, node: ts.ClassLikeDeclaration): SourceModel | undefined {
  const checker = program.getTypeChecker();
  const [device, second] = readDecorators(checker, node);
  if (!device) return undefined;
  const anchor = node.name ?? node;
  if (device.name !== 'Device' || second)
    throw errorAt(anchor, 'a class takes one @Device, and no other of our decorators.');
  if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract) {
    throw errorAt(
      anchor,
      'rows are instances of their class, so it cannot be abstract. Put @Device on its subclasses.',
    );
  }

  const { symbol } = checker.getTypeAtLocation(node);
  const type = checker.getDeclaredTypeOfSymbol(symbol);
  const classes = lineage(checker, type);
  refuseSyntaxErrors(
    program,
    classes.map((at) => at.getSourceFile()),
  );

  const members = decoratedMembers(checker, classes);
  let hasAny = false;
  const warnings: string[] = [];
  const decorated = [...members].flatMap(([property, member]) => {
    // Asked of the model's own class, so that a subclass's type arguments and narrowing count.
    const own = type.getProperty(property);
    const declared = own ? checker.getTypeOfSymbol(own) : checker.getTypeAtLocation(member.node);
    hasAny ||= (declared.flags & ts.TypeFlags.Any) !== 0;
    const declarations = member.uses.map((use) =>
      declareProperty(checker, property, member.node, declared, use),
    );
    warnings.push(...declarations.flatMap((each) => uncheckedUnion(checker, member.node, declared, each)));
    return declarations;
  });

  warnings.push(
    ...[...members.values()].flatMap((member) => missingFlag(program, member.node.parent)).slice(0, 1),
  );

  const name = node.name?.text ?? 'default';
  const inherited = classes.flatMap((at) => {
    const parent = parentOf(at);
    const call = parent && deviceCallOf(checker, parent);
    return call ? readDeviceCall(call, name).declaration.properties : [];
  });
  const isInherited = ({ property }: PropertyDeclaration): boolean =>
    inherited.some((each) => each.property === property);
  const properties = [
    ...inherited.flatMap((each) =>
      members.has(each.property) ? decorated.filter(({ property }) => property === each.property) : each,
    ),
    ...decorated.filter((each) => !isInherited(each)),
  ];

  const [location, options] = device.args;
  const file = node.getSourceFile();
  const declaration = { name, location, options, properties };
  const nodes = new Map([...members].map(([property, member]) => [property, member.node]));
  return {
    declaration,
    definition: located(anchor, nodes, () => defineModel(declaration)),
    inferred: new Map(properties.map(({ property, inferred = {} }) => [property, inferred])),
    isDecorated: true,
    file: file.fileName,
    position: positionOf(anchor),
    exportName: exportNameOf(
      checker,
      file,
      symbol.name,
      (exported) => targetOf(checker, exported) === symbol,
    ),
    hasAny,
    warnings,
  };
}
