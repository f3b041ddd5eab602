import { ts } from 'ts-morph';
import type { DataTypeName } from '../src/core/data-type.js';
import type { InferredType, PropertyDeclaration } from '../src/model/declaration.js';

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

/** What a property's TypeScript type says, as far as its role has a use for it. */
export function inferType(
  checker: ts.TypeChecker,
  declared: ts.Type,
  role: PropertyDeclaration['role'],
): InferredType {
  const whole = checker.getBaseConstraintOfType(declared) ?? declared;
  const members = whole.isUnion() ? whole.types : [whole];
  const has = (flags: ts.TypeFlags): boolean => members.some((member) => member.flags & flags);
  const values = members.filter(({ flags }) => !(flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined)));
  const kinds = new Set(values.map(kindOf));
  const [kind] = kinds.size === 1 ? kinds : [];
  const isStored = role === 'field' || role === 'attribute';
  return {
    ...(isStored ? kind && { type: kind.type } : kind?.held && { held: kind.held }),
    ...(has(ts.TypeFlags.Null) && { nullable: true }),
    ...(has(ts.TypeFlags.Undefined) && { optional: true }),
  };
}
