import type { DataTypeName } from '../../../core/data/data-type.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { whereSql } from '../../filter/condition-sql.js';
import { type Operand, operandsOf, verdictOperands, withVerdict } from '../../filter/condition.js';
import { type AggregateCall, measuredOperands, MeasureSelection } from '../../reading/measure-selection.js';
import type {
  CutRequest,
  CuttingRule,
  Measure,
  CompiledQuery,
  WindowBatch,
} from '../../contract/read-dialect.js';
import {
  countCall,
  namesDevice,
  selectTypes,
  serverHas,
  timeCall,
  TREE_AGGREGATES,
} from './aggregate-calls.js';
import { readAggregates } from './aggregate-reading.js';
import { predicateSql, seriesName, treeFilter } from '../rows/filter.js';
import { everyRowSql, presenceColumns } from '../rows/presence-columns.js';
import { seriesCheck } from './series-check.js';

const HELD_BY_DOUBLE: readonly DataTypeName[] = ['INT32', 'FLOAT', 'DOUBLE'];
const COMPARED_FOR_EQUALITY: readonly DataTypeName[] = [...HELD_BY_DOUBLE, 'BOOLEAN', 'INT64', 'TEXT'];

function variationSql(operand: Operand, delta: number): string | undefined {
  if (operand.role !== 'field') return undefined;
  const name = seriesName(operand);
  if (delta === 0) return COMPARED_FOR_EQUALITY.includes(operand.type) ? `VARIATION(${name})` : undefined;
  // The `+ 0` makes the difference a double (quirk:variation-overflow).
  const isExact = HELD_BY_DOUBLE.includes(operand.type) && Number.isFinite(delta);
  return isExact ? `VARIATION(${name} + 0, ${delta.toExponential()})` : undefined;
}

/** `undefined` for a rule that the server lacks. */
function ruleSql(model: ConnectedModel, rule: CuttingRule, everyRow: string): string | undefined {
  switch (rule.kind) {
    case 'session':
      return `SESSION(${rule.gap}${model.precision})`;
    case 'variation':
      return variationSql(rule.operand, rule.delta);
    case 'condition': {
      const holds = predicateSql(model, rule.holds);
      return holds && `CONDITION(${holds}, KEEP >= ${rule.minRows}, ignoreNull=false)`;
    }
    case 'count':
      // quirk:short-count-window
      return rule.minRows === rule.rows ? `COUNT(${everyRow}, ${rule.rows})` : undefined;
  }
}

/** For the measures that are no function of a field. A `min` or `max` among those is of the time. */
function rowCall(model: ConnectedModel, measure: Measure, everyRow: string): AggregateCall | undefined {
  if (measure.kind === 'rows') return countCall(everyRow);
  if (measure.kind === 'min' || measure.kind === 'max')
    return timeCall(measure.kind === 'min' ? 'first' : 'last', everyRow);
  // Not by CASE (quirk:case-in-window).
  const passes = measure.kind === 'passing' && predicateSql(model, measure.condition);
  return passes ? { sql: `sum(CAST(${passes} AS INT32))`, type: 'DOUBLE' } : undefined;
}

/** The window's end, and then all measures; or `undefined` if the server lacks one of them. */
function selectionOf(
  model: ConnectedModel,
  measures: readonly Measure[],
  everyRow: string,
): MeasureSelection | undefined {
  const selection = new MeasureSelection(TREE_AGGREGATES);
  selection.select(timeCall('last', everyRow));
  for (const [at, measure] of measures.entries()) {
    if ('operand' in measure && measure.kind !== 'frequencies' && measure.operand.role === 'field') {
      const needsTime = 'companion' in measure && measure.companion.role === 'time';
      if (needsTime || !serverHas(model, measure)) return undefined;
      selection.addMeasure(at, measure);
    } else {
      const call = rowCall(model, measure, everyRow);
      if (!call) return undefined;
      selection.addPart(at, call);
    }
  }
  return selection;
}

export function cutTree(model: ConnectedModel, request: CutRequest): CompiledQuery<WindowBatch> | undefined {
  const { rule, measures } = request;
  const filter = rule.kind === 'condition' ? withVerdict(request.filter, rule) : request.filter;
  const { clauses, remaining } = treeFilter(model, filter);
  const presence = rule.kind === 'variation' ? [rule.operand] : presenceColumns(model.definition, filter);
  const everyRow = everyRowSql(presence);
  const [groupBy, selection] = [ruleSql(model, rule, everyRow), selectionOf(model, measures, everyRow)];
  const named = [
    ...presence,
    ...(rule.kind === 'condition' ? verdictOperands(rule) : []),
    ...measures.flatMap(measuredOperands),
  ];
  if (remaining !== true || !groupBy || !selection || namesDevice([...named, ...operandsOf(filter)]))
    return undefined;

  selectTypes(model, selection, [...named, ...operandsOf(filter)]);

  // Windows are passed on as they come, so a NaN has to be found before the first.
  const compared = measures.flatMap((measure) =>
    'operand' in measure && ['min', 'max', 'minBy', 'maxBy'].includes(measure.kind) ? [measure.operand] : [],
  );
  if (rule.kind === 'variation') compared.push(rule.operand);
  const check = seriesCheck(model, filter, named, compared);
  const query = { selection, clauses: `${whereSql(clauses)} GROUP BY ${groupBy}` };
  const compiled = readAggregates(model, filter, [query], check);
  return {
    statements: compiled.statements,
    async *batches(options) {
      for await (const batch of compiled.batches(options)) {
        // Only the batch of a failed check has no columns. Windows that were delivered cannot be recomputed.
        const [ends] = batch.columns;
        yield ends
          ? { ...batch, ends: ends.values as BigInt64Array, unreliable: false }
          : { ...batch, ends: batch.times };
      }
    },
  };
}
