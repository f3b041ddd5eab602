import * as v from 'valibot';
import { ArgumentError } from '../../src/index.js';
import { type ChartRequest, type FleetRequest, LIMITS, OPERATORS, type RowsRequest } from '../protocol.js';

/** The start of the year 9999, so that every time has a four-digit year in ISO text. */
const LAST_TIME = Date.UTC(9999, 0);
const FIRST_TIME = Date.parse('0001-01-01T00:00Z');

function integer(least: number, most: number): v.GenericSchema<number> {
  return v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
}

function list<T>(item: v.GenericSchema<T>, most: number): v.GenericSchema<T[]> {
  return v.pipe(v.array(item), v.maxLength(most, `the limit is ${most}`));
}

const text = v.pipe(v.string(), v.maxLength(LIMITS.text, `the limit is ${LIMITS.text} characters`));
const time = integer(FIRST_TIME, LAST_TIME);
const devices = list(v.array(v.union([text, v.number()])), LIMITS.devices);
const sort = v.nullable(v.strictObject({ by: text, descending: v.boolean() }));
const range = v.nullable(
  v.union(
    [
      v.pipe(
        v.strictObject({ from: time, to: time }),
        v.check(({ from, to }) => from < to, 'it must start before it ends'),
      ),
      v.strictObject({ last: integer(1, -FIRST_TIME) }),
    ],
    'expected from and to, or last, in whole milliseconds',
  ),
);

export const FLEET_REQUEST: v.GenericSchema<FleetRequest> = v.strictObject({
  model: text,
  search: text,
  sort,
  page: integer(0, Number.MAX_SAFE_INTEGER),
});

export const CHART_REQUEST: v.GenericSchema<ChartRequest> = v.strictObject({
  model: text,
  devices,
  fields: list(text, LIMITS.fields),
  range,
  buckets: integer(1, LIMITS.buckets),
});

export const ROWS_REQUEST: v.GenericSchema<RowsRequest> = v.strictObject({
  model: text,
  devices,
  range,
  filters: list(
    v.strictObject({ property: text, operator: v.picklist(OPERATORS), value: text }),
    LIMITS.filters,
  ),
  sort,
  after: v.nullable(v.string()),
});

export function parseRequest<T>(schema: v.GenericSchema<T>, json: string | undefined): T {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), json);
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new ArgumentError(`Invalid ${v.getDotPath(issue) ?? 'request'}: ${issue.message}.`);
}
