import { QueryError } from '../core/errors.js';
import { describeValue } from '../core/input/describe-value.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { checkQueryArguments } from './input/arguments.js';
import { joinedReader } from './join/as-of.js';
import { type JoinSpec, parseJoin } from './join/join-spec.js';
import type { ResultPage } from './page/page-types.js';
import { readPage } from './page/read-page.js';
import { planReader, type PlannedQuery, type PlanReader } from './plan-reader.js';
import type { Plan } from './plan.js';
import type { Source } from './result/page.js';
import { SourceResult } from './result/result.js';

/** The result of a plan and its joins: the terminals, `page` and `asOf`. */
export class PlannedResult extends SourceResult<unknown> {
  readonly #query: PlannedQuery;
  readonly #joins: readonly JoinSpec[];

  constructor(model: BoundModel, plan: Plan, joins: readonly JoinSpec[] = []) {
    super(model.work);
    this.#query = { model, plan };
    this.#joins = joins;
  }

  page(...given: unknown[]): Promise<ResultPage<unknown>> {
    const query = { ...this.#query, joins: this.#joins };
    return query.model.work.track(readPage(query, this.#reader(), given));
  }

  asOf(other: unknown, options: unknown): PlannedResult {
    const { model, plan } = this.#query;
    const where = `${model.definition.name}, asOf`;
    checkQueryArguments(arguments, 2, where);
    if (typeof other !== 'object' || other === null || !(#query in other))
      throw new QueryError(`${where}: expected a query, such as repo.query(), got ${describeValue(other)}.`);
    if (other.#joins.length > 0)
      throw new QueryError(`${where}: the other query is a join. Call asOf once for each of its queries.`);
    const join = parseJoin(this.#query, other.#query, options, this.#joins, where);
    return new JoinedResult(model, plan, [...this.#joins, join]);
  }

  protected source(atMost = Infinity): Source<unknown> {
    const { plan } = this.#query;
    return this.#reader()({ ...plan, limit: Math.min(plan.limit, atMost) }, []);
  }

  #reader(): PlanReader {
    return this.#joins.reduce(joinedReader, planReader(this.#query.model));
  }
}

/** A result after `asOf`. Its type has none of a builder's calls, and JavaScript callers are told why. */
class JoinedResult extends PlannedResult {
  static {
    const refuse = (calls: string, reason: string): void => {
      for (const call of calls.split(' ')) {
        const value = (): never => {
          throw new QueryError(`${call} cannot follow asOf: ${reason}.`);
        };
        Object.defineProperty(this.prototype, call, { value });
      }
    };
    refuse(
      'where range select orderBy limit offset groupBy window aggregate downsample having fill',
      'call it first, on either query',
    );
    refuse('into', 'a model has no place for a nested row. Map the rows, and pass them to insert');
  }
}
