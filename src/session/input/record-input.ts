import { DATA_TYPES, dataTypeById, type StoredValue, type TSDataType } from '../../core/data/data-type.js';
import { checkList, checkText, dataTypeOf, int64Of, refuse } from './arguments.js';

/** One checked row of one device, without its nulls. */
export interface CheckedRecord {
  readonly device: string;
  readonly time: bigint;
  readonly measurements: readonly string[];
  readonly types: readonly TSDataType[];
  readonly values: readonly StoredValue[];
}

/** The records of one call. Those that hold no value are left out. */
export interface CheckedRecords {
  /** False when the values are text, whose types the server infers. */
  readonly typed: boolean;
  readonly records: readonly CheckedRecord[];
}

/** Java's overloads end in `types, values` or in `values` alone. */
type Tail = readonly unknown[];

function splitTail(tail: Tail): { typed: boolean; types: unknown; values: unknown } {
  const typed = tail.length > 1;
  return { typed, types: typed ? tail[0] : undefined, values: tail[typed ? 1 : 0] };
}

/** `suffix` turns the name of a single call's argument into that of a batch's entry. */
function checkRecord(
  device: string,
  time: bigint,
  names: unknown,
  tail: Tail,
  suffix: string,
): CheckedRecord {
  const given = splitTail(tail);
  const allNames = checkList(names, `measurements${suffix}`);
  const like = [`measurements${suffix}`, allNames.length] as const;
  const allTypes = given.typed ? checkList(given.types, `types${suffix}`, like) : undefined;
  const allValues = checkList(given.values, `values${suffix}`, like);
  const record = {
    device,
    time,
    measurements: [] as string[],
    types: [] as TSDataType[],
    values: [] as StoredValue[],
  };
  for (let at = 0; at < allNames.length; at++) {
    const name = allNames[at];
    const value = allValues[at];
    // Labels are put together only for a refusal: this runs for every cell.
    if (DATA_TYPES.TEXT.check(name)) checkText(name, `measurements${suffix}[${at}]`);
    const type = allTypes
      ? (dataTypeById(allTypes[at]) ?? dataTypeOf(allTypes[at], `types${suffix}[${at}]`))
      : DATA_TYPES.TEXT;
    if (value === null || value === undefined) continue;
    const problem = type.check(value);
    if (problem)
      refuse(
        `values${suffix}[${at}] (${name as string})`,
        allTypes ? problem : `${problem}; pass the types too`,
      );
    record.measurements.push(name as string);
    record.types.push(type.id);
    record.values.push(value as StoredValue);
  }
  return record;
}

const holdsValues = (record: CheckedRecord): boolean => record.values.length > 0;

export function checkOneRecord(device: unknown, time: unknown, names: unknown, tail: Tail): CheckedRecords {
  const record = checkRecord(checkText(device, 'deviceId'), int64Of(time, 'time'), names, tail, '');
  return { typed: splitTail(tail).typed, records: [record].filter(holdsValues) };
}

/** `devices` is one path for all records, or a list with one for each. */
export function checkRecords(
  devices: { readonly one: unknown } | { readonly each: unknown },
  times: unknown,
  namesList: unknown,
  tail: Tail,
): CheckedRecords {
  const { typed } = splitTail(tail);
  const allTimes = checkList(times, 'times');
  const like = ['times', allTimes.length] as const;
  const each = 'each' in devices ? checkList(devices.each, 'deviceIds', like) : undefined;
  const one = 'one' in devices ? checkText(devices.one, 'deviceId') : '';
  const allNames = checkList(namesList, 'measurementsList', like);
  const lists = (typed ? ['typesList', 'valuesList'] : ['valuesList']).map((name, at) =>
    checkList(tail[at], name, like),
  );
  const records = Array.from(allTimes, (time, at) =>
    checkRecord(
      each ? checkText(each[at], `deviceIds[${at}]`) : one,
      int64Of(time, `times[${at}]`),
      allNames[at],
      lists.map((list) => list[at]),
      `List[${at}]`,
    ),
  );
  return { typed, records: records.filter(holdsValues) };
}
