import type { BoundModel } from '../dialect/bound-model.js';
import type { Operand } from '../dialect/filter/condition.js';
import type { Column } from '../wire/column.js';
import { propertiesOf, type Property } from './input/properties.js';
import { type Plan, summaryProperties } from './plan.js';
import type { Page, Source } from './result/page.js';
import { rowSource } from './rows/row-source.js';
import { summarySource } from './summary/summary-source.js';

/** A page that also has the columns by which its rows are paged or joined, selected or not. */
export interface KeyedPage extends Page<unknown> {
  /** The stored values of the operand at this position among those asked for. */
  keyColumn(at: number): Column;
}

export interface KeyedSource extends Source<unknown> {
  pages(...options: Parameters<Source<unknown>['pages']>): AsyncIterable<KeyedPage>;
}

/** Gives the result of a plan, with a key column for each operand. */
export type PlanReader = (plan: Plan, operands: readonly Operand[]) => KeyedSource;

/** A plan with its model. */
export interface PlannedQuery {
  readonly model: BoundModel;
  readonly plan: Plan;
}

export function sameOperand(a: Operand, b: Operand): boolean {
  return a.role === b.role && a.index === b.index;
}

/** The properties of a query's rows before any `select`. */
export function rowProperties({ model, plan }: PlannedQuery): ReturnType<typeof propertiesOf> {
  return plan.summary ? summaryProperties(model, plan.summary) : propertiesOf(model);
}

/** The properties of a query's result. */
export function outputsOf(query: PlannedQuery): readonly Property[] {
  return query.plan.select ?? rowProperties(query).all;
}

export function planReader(model: BoundModel): PlanReader {
  return (plan, operands) => {
    const outputs = outputsOf({ model, plan });
    // An unselected column is read under the first selected name, whose own value then replaces it in each row.
    const hidden = operands
      .filter((operand) => !outputs.some((output) => sameOperand(output.operand, operand)))
      .map((operand): Property => ({ ...outputs[0]!, operand, type: operand.type, read: () => null }));
    const read = [...hidden, ...outputs];
    const positions = operands.map((operand) => read.findIndex((each) => sameOperand(each.operand, operand)));
    const source = plan.summary
      ? summarySource(model, plan)
      : rowSource(model, plan.select ? { ...plan, select: read } : plan);
    return {
      statements: source.statements,
      async *pages(options) {
        for await (const page of source.pages(options)) {
          yield {
            ...page,
            outputs,
            column: (at) => page.column(hidden.length + at),
            keyColumn: (at) => page.column(positions[at]!),
          };
        }
      },
    };
  };
}
