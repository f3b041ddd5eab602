import { ts } from 'ts-morph';
import type { DataTypeName } from '../../src/core/data/data-type.js';
import type { InferredType, PropertyDeclaration } from '../../src/model/declare/declaration.js';

interface Kind {
  readonly type: DataTypeName;
  readonly held?: InferredType['held'];
}

const PRIMITIVES: readonly (readonly [ts.TypeFlags, Kind])[] = [
  [ts.TypeFlags.BooleanLike, { type: 'BOOLEAN' }],
  [ts.TypeFlags.NumberLike, { type: 'DOUBLE', held: 'number' }],
  [ts.TypeFlags.BigIntLike, { type: 'INT64', held: 'bigint' }],
  [ts.TypeFlags.StringLike, { type: 'TEXT', held: 'string' }],
];

const BUILT_INS = new Map<string, Kind>([
  ['Date', { type: 'TIMESTAMP', held: 'Date' }],
  ['Uint8Array', { type: 'BLOB' }],
  ['Buffer', { type: 'BLOB' }],
]);

function kindOf(type: ts.Type): Kind | undefined {
  // A branded type is its primitive.
  if (type.isIntersection()) return type.types.map(kindOf).find(Boolean);
  const primitive = PRIMITIVES.find(([flags]) => type.flags & flags);
  if (primitive) return primitive[1];
  const symbol = type.getSymbol();
  const isDeclared = symbol?.declarations?.some((at) => at.getSourceFile().isDeclarationFile);
  return isDeclared ? BUILT_INS.get(symbol!.name) : undefined;
}

function isAbsent({ flags }: ts.Type): boolean {
  return (flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)) !== 0;
}

function membersOf(checker: ts.TypeChecker, declared: ts.Type): readonly ts.Type[] {
  const whole = checker.getBaseConstraintOfType(declared) ?? declared;
  return whole.isUnion() ? whole.types : [whole];
}

/** The values of an enum or a union of literals; `undefined` for any other type. */
export function literalValues(checker: ts.TypeChecker, declared: ts.Type): (string | number)[] | undefined {
  const members = membersOf(checker, declared).filter((member) => !isAbsent(member));
  const values = members.flatMap((member) =>
    member.isStringLiteral() || member.isNumberLiteral() ? member.value : [],
  );
  return values.length > 0 && values.length === members.length ? values : undefined;
}

/** What a property's TypeScript type says, as far as its role has a use for it. */
export function inferType(
  checker: ts.TypeChecker,
  declared: ts.Type,
  role: PropertyDeclaration['role'],
): InferredType {
  const members = membersOf(checker, declared);
  const has = (flags: ts.TypeFlags): boolean => members.some((member) => member.flags & flags);
  const values = members.filter((member) => !isAbsent(member));
  const kinds = new Set(values.map(kindOf));
  const [kind] = kinds.size === 1 ? kinds : [];
  const isStored = role === 'field' || role === 'attribute';
  return {
    ...(isStored ? kind && { type: kind.type } : kind?.held && { held: kind.held }),
    ...(has(ts.TypeFlags.Null) && { nullable: true }),
    ...(has(ts.TypeFlags.Undefined) && { optional: true }),
  };
}
