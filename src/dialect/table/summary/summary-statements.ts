import { DATA_TYPES } from '../../../core/data/data-type.js';
import { hasQuirk } from '../../../core/server/quirks.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { type Condition, type Operand, operandsOf } from '../../filter/condition.js';
import {
  type AggregateNames,
  type AggregateCall,
  measuredOperands,
  MeasureSelection,
  valueCall,
} from '../../reading/measure-selection.js';
import { isFloat, TIME } from '../../filter/operands.js';
import type { ColumnMeasure, Measure, SummaryRequest } from '../../contract/read-dialect.js';
import { columnName, hiddenColumn } from '../rows/filter.js';
import { secondField } from '../rows/second-field.js';

/** The select list of one statement for each grid. */
export interface SummaryStatement {
  readonly selection: MeasureSelection;
  /** How many at the head of the list are no aggregates, but columns to group by. */
  readonly grouped: number;
  /** Whether no partial result may span devices. */
  readonly byDevice: boolean;
}

type OperandMeasure = Extract<Measure, { operand: Operand }>;

/** The negation avoids quirk:table-float-max, but keeps the server from using its statistics. */
function tableAggregates(model: ConnectedModel, negatesMax = true): AggregateNames {
  return {
    column: (operand) => columnName(model, operand),
    valueAt(end, operand) {
      const column = columnName(model, operand);
      // quirk:table-first-zero
      if (end === 'first') return `first_by(${column}, ${column})`;
      if (end === 'max' && isFloat(operand) && negatesMax) return `-min(-${column})`;
      // quirk:timestamp-statistics
      const isMistaken =
        operand.role === 'field' &&
        operand.type === 'TIMESTAMP' &&
        hasQuirk(model.version, 'timestamp-statistics');
      return `${end}(${isMistaken ? `CAST(${column} AS INT64)` : column})`;
    },
    timeOf: (end, column) => `${end}_by(${columnName(model, TIME)}, ${column})`,
  };
}

const COUNT_ROWS: AggregateCall = { sql: 'count(*)', type: 'INT64', counts: true };

function isSequence({ type }: Operand): boolean {
  return DATA_TYPES[type].width === 0;
}

/** Of two devices with a value at the same time the server would take either, so the client chooses. */
function isEnd({ kind }: Measure): boolean {
  return kind === 'first' || kind === 'last';
}

/** Text, bytes and companions are right only when aggregated device by device (quirk:table-region-merge). */
function isFragile(measure: ColumnMeasure): boolean {
  return measure.kind !== 'count' && ('companion' in measure || isSequence(measure.operand));
}

function hasFunction(measure: ColumnMeasure, hasWindows: boolean): boolean {
  if (measure.kind === 'count') return true;
  // A BOOLEAN companion fails (quirk:table-region-merge).
  if ('companion' in measure && measure.companion.type === 'BOOLEAN') return false;
  return !measuredOperands(measure).some(isSequence) || (!hasWindows && measure.kind !== 'first');
}

/** A measure without a sound function: the rows are grouped by the values that such a function would pick from. */
function byValues(model: ConnectedModel, measure: OperandMeasure, at: number): SummaryStatement {
  const selection = new MeasureSelection(tableAggregates(model));
  const groupBy = (operand: Operand): AggregateCall => {
    const call = valueCall(
      operand,
      operand.role === 'attribute' ? hiddenColumn(operand) : columnName(model, operand),
    );
    selection.select(call);
    return call;
  };
  const time: AggregateCall = {
    sql: `${measure.kind === 'last' ? 'max' : 'min'}(${columnName(model, TIME)})`,
    type: 'TIMESTAMP',
  };
  const companion =
    'companion' in measure && measure.companion.role !== 'time' ? groupBy(measure.companion) : undefined;
  const value = !companion || isSequence(measure.operand) ? groupBy(measure.operand) : undefined;
  const grouped = selection.calls.length;

  if (measure.kind === 'frequencies') selection.addPart(at, value!, COUNT_ROWS);
  else if (!value) selection.addMeasure(at, measure, companion);
  else if (measure.kind === 'min' || measure.kind === 'max') selection.addPart(at, value);
  else selection.addPart(at, value, companion ?? time);
  selection.select(COUNT_ROWS);
  return { selection, grouped, byDevice: isEnd(measure) };
}

function withSecondField(
  model: ConnectedModel,
  filter: Condition,
  plan: SummaryStatement,
  measured: readonly Measure[],
): SummaryStatement {
  const used = [...operandsOf(filter), ...measured.flatMap(measuredOperands)];
  for (const field of secondField(model, used)) plan.selection.select(plan.selection.count(field));
  return plan;
}

/** The positions of the measures that `statementsFor` leaves null where no value is above 0. */
export function positiveMaxima(measures: readonly Measure[]): number[] {
  const isOfFloat = (measure: Measure, kind: 'max' | 'maxBy'): boolean =>
    measure.kind === kind && isFloat(measure.operand);
  if (measures.some((measure) => isOfFloat(measure, 'maxBy'))) return [];
  return measures.flatMap((measure, at) => (isOfFloat(measure, 'max') ? at : []));
}

/** The slower statement that finds those maxima whatever their sign. */
export function maximaStatement(
  model: ConnectedModel,
  { filter, measures }: SummaryRequest,
): SummaryStatement {
  const selection = new MeasureSelection(tableAggregates(model));
  const maxima = positiveMaxima(measures);
  for (const at of maxima) selection.addMeasure(at, measures[at] as ColumnMeasure);
  return withSecondField(
    model,
    filter,
    { selection, grouped: 0, byDevice: false },
    maxima.map((at) => measures[at]!),
  );
}

/** One statement for all measures that have a function, and one for each other. `undefined` if the server lacks one. */
export function statementsFor(
  model: ConnectedModel,
  { filter, grids, measures }: SummaryRequest,
): SummaryStatement[] | undefined {
  const planned: SummaryStatement[] = [];
  const selection = new MeasureSelection(tableAggregates(model, positiveMaxima(measures).length === 0));
  selection.select(COUNT_ROWS);
  const called: ColumnMeasure[] = [];
  for (const [at, measure] of measures.entries()) {
    if (measure.kind === 'rows') selection.addPart(at, COUNT_ROWS);
    else if (!('operand' in measure)) return undefined;
    else if (measure.kind !== 'frequencies' && hasFunction(measure, !!grids)) {
      selection.addMeasure(at, measure);
      called.push(measure);
    } else planned.push(withSecondField(model, filter, byValues(model, measure, at), [measure]));
  }
  if (planned.length > 0 && selection.parts.length === 0) return planned;
  const byDevice = called.some((measure) => isEnd(measure) || isFragile(measure));
  return [withSecondField(model, filter, { selection, grouped: 0, byDevice }, called), ...planned];
}
