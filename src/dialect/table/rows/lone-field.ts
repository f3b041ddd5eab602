// A model of one field has no `secondField` against quirk:lone-field-nulls. The server is right about rows that
// have a value, and about all rows if no field is read.
import { hasQuirk } from '../../../core/server/quirks.js';
import type { CallOptions } from '../../../session/executor.js';
import type { Column } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import {
  type Condition,
  junction,
  keysCondition,
  type Operand,
  operandsOf,
  presentFields,
  relax,
} from '../../filter/condition.js';
import { fieldOperands, keyOperands, TIME } from '../../filter/operands.js';
import type { Batch, Scan, ScanRequest } from '../../contract/read-dialect.js';
import { blankValues } from '../../reading/result-blocks.js';
import { columnName, tableFilter, tableName } from './filter.js';
import { scanTable } from './scan.js';
import { readTableBlocks } from './table-blocks.js';

const UNSLICED = { order: [], offset: 0, limit: Infinity };

/** A query that runs first, to detect nulls in a lone field. */
export interface NullCheck {
  readonly field: Operand;
  readonly statements: readonly string[];
  findsNulls(options: CallOptions): Promise<boolean>;
}

function withoutFields(filter: Condition): Condition {
  return relax(filter, ({ operand }) => operand.role !== 'field');
}

/** `undefined` when a statement with this filter, which reads these operands, is right whatever is stored. */
export function nullCheck(
  model: ConnectedModel,
  filter: Condition,
  read: readonly Operand[],
): NullCheck | undefined {
  if (!hasQuirk(model.version, 'lone-field-nulls')) return undefined;
  const isField = ({ role }: Operand): boolean => role === 'field';
  const [field, another] = fieldOperands(model.definition).filter(isField);
  if (!field || another || presentFields(filter).length > 0) return undefined;
  if (![...read, ...operandsOf(filter)].some(isField)) return undefined;

  const from = `FROM ${tableName(model)}${whereSql(tableFilter(model, withoutFields(filter)).clauses)}`;
  // The rows are counted before the values, so that rows written meanwhile do not look like nulls.
  const statements = [
    `SELECT count(*) ${from}`,
    `SELECT count(*), count(${columnName(model, field)}) ${from}`,
  ];
  return {
    field,
    statements,
    async findsNulls(options) {
      const counts: bigint[] = [];
      for (const sql of statements) {
        for await (const { columns } of readTableBlocks(model, sql, options, () => (block) => block)) {
          counts.push(...columns.flatMap(({ values }) => [...(values as BigInt64Array)]));
        }
      }
      return counts.some((count) => count > counts.at(-1)!);
    },
  };
}

/** The field's values for a batch that was read without it. */
async function valuesFor(
  model: ConnectedModel,
  field: Operand,
  { runs, times }: Batch,
  options: CallOptions,
): Promise<Column> {
  const rowsByDevice = new Map(
    runs.map(({ keys, from, to }) => [
      JSON.stringify(keys),
      new Map(Array.from(times.subarray(from, to), (time, at) => [time, from + at])),
    ]),
  );
  const [keys, inOrder] = [keyOperands(model.definition), times.toSorted()];
  const filter = junction('and', [
    { op: 'null', operand: field, negated: true },
    { op: 'gte', operand: TIME, value: inOrder[0]! },
    { op: 'lte', operand: TIME, value: inOrder.at(-1)! },
    junction(
      'or',
      runs.map((run) => keysCondition(keys, run.keys)),
    ),
  ]);

  const [values, nulls] = [blankValues(field.type, times.length), new Uint8Array(times.length).fill(1)];
  for await (const batch of scanTable(model, { filter, operands: [field], ...UNSLICED }).batches(options)) {
    for (const { keys, from, to } of batch.runs) {
      const rows = rowsByDevice.get(JSON.stringify(keys));
      for (let at = from; rows && at < to; at++) {
        const row = rows.get(batch.times[at]!);
        if (row === undefined) continue;
        (values as unknown[])[row] = batch.columns[field.index]!.values[at];
        nulls[row] = 0;
      }
    }
  }
  return { values, nulls, constant: false };
}

/** Reads the rows without the field, and then its values for each batch. */
function scanApart(model: ConnectedModel, request: ScanRequest, field: Operand): Scan {
  const used = [
    ...request.operands,
    ...operandsOf(request.filter),
    ...request.order.map(({ operand }) => operand),
  ];
  const operands = used.filter(({ role }) => role !== 'field');
  const rows = scanTable(model, { filter: withoutFields(request.filter), operands, ...UNSLICED });
  return {
    statements: rows.statements,
    remaining: request,
    async *batches(options) {
      for await (const batch of rows.batches(options)) {
        if (batch.runs.length === 0) continue;
        const columns = batch.columns.slice();
        columns[field.index] = await valuesFor(model, field, batch, options);
        yield { ...batch, columns };
      }
    },
  };
}

/** `scanTable`, after a `nullCheck` where one is needed. */
export function checkedScan(model: ConnectedModel, request: ScanRequest): Scan {
  const scan = scanTable(model, request);
  const check = nullCheck(model, request.filter, [
    ...request.operands,
    ...request.order.map(({ operand }) => operand),
  ]);
  if (!check) return scan;
  return {
    ...scan,
    statements: [...check.statements, ...scan.statements],
    replacement: async (options) =>
      (await check.findsNulls(options)) ? scanApart(model, request, check.field) : undefined,
  };
}
