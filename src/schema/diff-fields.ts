import { groupedBy } from '../core/batches.js';
import { DATA_TYPES, type DataTypeName } from '../core/data/data-type.js';
import { didYouMean } from '../core/input/similar-name.js';
import type { ColumnSet, StoredColumn } from '../dialect/contract/schema-dialect.js';
import type { FieldDefinition, ModelDefinition } from '../model/declare/definition.js';
import type { SchemaNote } from './plan.js';

/** The other types that hold every value of a type exactly. */
const WIDER: Readonly<Partial<Record<DataTypeName, readonly DataTypeName[]>>> = {
  INT32: ['INT64', 'DOUBLE'],
  FLOAT: ['DOUBLE'],
  TEXT: ['STRING'],
  STRING: ['TEXT'],
};

export function fitsExactly(from: DataTypeName, to: DataTypeName): boolean {
  return from === to || (WIDER[from]?.includes(to) ?? false);
}

/** The first of some column sets by name, and the rest by number. */
export function shownSets(sets: readonly ColumnSet[]): string {
  return sets.length > 1 ? `${sets[0]!.label} and ${sets.length - 1} more` : sets[0]!.label;
}

/** The first column of a name that `isOdd`, and where such columns are. */
function findOdd(
  sets: readonly ColumnSet[],
  name: string,
  isOdd: (stored: StoredColumn) => boolean,
): { stored: StoredColumn; where: string } | undefined {
  const odd = sets.filter(({ columns }) => columns.has(name) && isOdd(columns.get(name)!));
  return odd[0] && { stored: odd[0].columns.get(name)!, where: shownSets(odd) };
}

/** Whether no type is more common among a field's columns than the declared one. */
function hasUsualType({ name, type }: FieldDefinition, sets: readonly ColumnSet[]): boolean {
  const byType = groupedBy(
    sets.flatMap(({ columns }) => columns.get(name) ?? []),
    (stored) => stored.type,
  );
  return [...byType.values()].every(({ length }) => length <= (byType.get(type)?.length ?? 0));
}

function retypeConflict(field: FieldDefinition, sets: readonly ColumnSet[]): string | undefined {
  const { name, type, role } = field;
  const odd = findOdd(sets, name, (stored) => stored.type !== type || stored.role !== role);
  if (!odd) return undefined;
  const { stored, where } = odd;
  if (stored.role !== role) {
    return `the model has it as ${role}, ${where} as ${stored.role}. Match that, or store it under a new name, with { name: '${name}_v2' }.`;
  }
  // A few odd devices must not stop every push; but history cannot be copied into them.
  if (hasUsualType(field, sets) && field.renamedFrom === null) return undefined;
  const wayOut = fitsExactly(stored.type, type)
    ? `Write @Field('${type}', { name: '${name}_v2', renamedFrom: '${name}' }), and push copies its history there.`
    : `Write @Field('${type}', { name: '${name}_v2' }) to start afresh; renamedFrom cannot copy ${stored.type} to ${type} exactly.`;
  return `it is ${type}, but ${stored.type} in ${where}, and a type cannot change in place. ${wayOut}`;
}

function renameConflict(
  { fields }: ModelDefinition,
  { renamedFrom, type }: FieldDefinition,
  sets: readonly ColumnSet[],
): string | undefined {
  if (renamedFrom === null) return undefined;
  const heir = fields.find(({ name }) => name === renamedFrom);
  if (heir) {
    return `it is renamed from '${renamedFrom}', where ${heir.property} is still stored, so their values would mix. Remove ${heir.property}, or give it another name.`;
  }
  const odd = findOdd(sets, renamedFrom, (stored) => !fitsExactly(stored.type, type));
  return (
    odd &&
    `'${renamedFrom}' is ${odd.stored.type} in ${odd.where}, which ${type} cannot hold exactly. ` +
      `Choose ${[odd.stored.type, ...(WIDER[odd.stored.type] ?? [])].join(' or ')}, or remove renamedFrom to start afresh.`
  );
}

/** Why a field cannot be stored as declared, with the way out. */
export function fieldConflict(
  definition: ModelDefinition,
  field: FieldDefinition,
  sets: readonly ColumnSet[],
): string | undefined {
  return retypeConflict(field, sets) ?? renameConflict(definition, field, sets);
}

/** The sets that a push gives a field to. Once some device has an optional one, the others get it when written. */
export function setsToExtend(field: FieldDefinition, sets: readonly ColumnSet[]): ColumnSet[] {
  const lacking = sets.filter(({ columns }) => !columns.has(field.name));
  if (field.presence !== 'optional' || lacking.length === sets.length) return lacking;
  return lacking.filter(({ columns }) => field.renamedFrom !== null && columns.has(field.renamedFrom));
}

type Finding = Omit<SchemaNote, 'model'>;

function oddTypeNotes(field: FieldDefinition, sets: readonly ColumnSet[]): Finding[] {
  if (retypeConflict(field, sets)) return [];
  const byType = groupedBy(sets, ({ columns }) => columns.get(field.name)?.type ?? field.type);
  byType.delete(field.type);
  return [...byType].map(([type, odd]) => ({
    kind: 'remark',
    description: `${field.property} is ${field.type}, but ${type} in ${shownSets(odd)}. A type cannot change in place, so reads and writes of it can fail there`,
    drift: true,
  }));
}

/** A new server has no old name either, so this is drift only where some stored field may be the one meant. */
function renameNotes(
  { fields }: ModelDefinition,
  { property, renamedFrom }: FieldDefinition,
  sets: readonly ColumnSet[],
): Finding[] {
  if (renamedFrom === null || sets.some(({ columns }) => columns.has(renamedFrom))) return [];
  const unclaimed = [...extraColumns(fields, sets).keys()].filter(
    (name) => !fields.some((field) => field.renamedFrom === name),
  );
  const description = `${property} is renamed from '${renamedFrom}', which the server does not have${didYouMean(renamedFrom, unclaimed)}, so no history is copied`;
  return [{ kind: 'remark', description, drift: unclaimed.length > 0 }];
}

function storageNotes(field: FieldDefinition, sets: readonly ColumnSet[]): Finding[] {
  const { lossyEncodings } = DATA_TYPES[field.type];
  return (['encoding', 'compressor'] as const).flatMap((option) => {
    const declared = field[option];
    const odd = findOdd(sets, field.name, (stored) => {
      if (stored[option] === undefined) return false;
      if (declared !== null) return stored[option] !== declared;
      return option === 'encoding' && lossyEncodings.includes(stored.encoding!);
    });
    if (!odd) return [];
    const description =
      `${field.property} has the ${option} ${odd.stored[option]} in ${odd.where}, ` +
      `${declared === null ? 'which is lossy' : `not ${declared}`}. That cannot change in place; a new name with renamedFrom can have another`;
    return [{ kind: 'encoding', description, drift: declared !== null }];
  });
}

function absenceNotes(field: FieldDefinition, sets: readonly ColumnSet[]): Finding[] {
  const extended = new Set(setsToExtend(field, sets));
  const without = sets.filter((set) => !set.columns.has(field.name) && !extended.has(set));
  if (without.length === 0) return [];
  const description = `${field.property} is optional, and comes to ${shownSets(without)} with the next write`;
  return [{ kind: 'absent-field', description, drift: false }];
}

/** The stored columns that no field declares, by name. */
function extraColumns(
  fields: readonly FieldDefinition[],
  sets: readonly ColumnSet[],
): Map<string, { set: ColumnSet }[]> {
  const declared = new Set(fields.map(({ name }) => name));
  const extras = sets.flatMap((set) =>
    [...set.columns.values()]
      .filter(({ name, role }) => role !== 'key' && !declared.has(name))
      .map(({ name }) => ({ name, set })),
  );
  return groupedBy(extras, ({ name }) => name);
}

function extraNotes({ fields }: ModelDefinition, sets: readonly ColumnSet[]): Finding[] {
  return [...extraColumns(fields, sets)]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, found]) => ({
      kind: 'extra-field',
      description: `${name} is in ${shownSets(found.map(({ set }) => set))} but not in the model; it is kept`,
      drift: false,
    }));
}

/** The differences in fields that a push leaves alone. */
export function fieldNotes(definition: ModelDefinition, sets: readonly ColumnSet[]): Finding[] {
  return [
    ...definition.fields.flatMap((field) => [
      ...oddTypeNotes(field, sets),
      ...renameNotes(definition, field, sets),
      ...storageNotes(field, sets),
      ...absenceNotes(field, sets),
    ]),
    ...extraNotes(definition, sets),
  ];
}
