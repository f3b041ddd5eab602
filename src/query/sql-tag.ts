import { untilAborted } from '../core/async/abort.js';
import type { StoredValue } from '../core/data/data-type.js';
import { QueryError } from '../core/errors.js';
import { joinPath } from '../core/path.js';
import type { PendingWork } from '../core/async/pending-work.js';
import type { Precision } from '../core/data/precision.js';
import type { Dialect } from '../dialect/dialect.js';
import type { BoundModel } from '../dialect/bound-model.js';
import { modelSource } from '../dialect/model-source.js';
import type { ModelClass } from '../model/declare/declaration.js';
import type { CallOptions, Cursor, Executor, ResultColumn } from '../session/executor.js';
import { type ResultBlock, storedCell } from '../wire/column.js';
import { checkQueryArguments, terminalOptions } from './input/arguments.js';
import { cellPage, type Page, type Source } from './result/page.js';
import { type Output, storedReader } from './input/properties.js';
import { type Result, SourceResult } from './result/result.js';
import { SQL_TEXT, type SqlFragment, sqlFragment, templateText, timeLiteral } from './filter/sql-text.js';
import { parseShape, shapePositions, type SqlShape, type TypedSqlRow } from './sql-shape.js';
import { parseTime, resolveTime } from './time/time-input.js';

/**
 * What may stand in a `sql` template. An array becomes a list with commas, without parentheses. A model's class
 * becomes its path pattern or table.
 */
export type SqlValue =
  StoredValue | Date | null | SqlFragment | ModelClass | readonly (StoredValue | Date | null | SqlFragment)[];

/**
 * A row of raw SQL, by the server's column names. Times and INT64 are `bigint`s, times in the server's precision.
 * A tree result's time is `Time`. A repeated name gets `_2`, `_3` and so on.
 */
export type SqlRow = Record<string, StoredValue | null>;

/** The columns of raw SQL, whose types only the server knows. */
export type SqlColumns = Record<string, ArrayLike<StoredValue | null>> & {
  nulls: Record<string, Uint8Array | null>;
};

/** A statement that has not run yet. It can also stand inside another. */
export interface SqlQuery extends Omit<Result<SqlRow>, 'columns'>, SqlFragment {
  /** One array for each column, typed where it can be. */
  columns(options?: CallOptions): Promise<SqlColumns>;
  /** Gives only these columns, typed. Running it fails if the result lacks one, or has it with another type. */
  as<const S extends SqlShape>(columns: S): Result<TypedSqlRow<S>>;
  /** Runs a statement for its effect. */
  execute(options?: CallOptions): Promise<void>;
}

/** A template tag for raw SQL. Every value is escaped; names and paths need the helpers. */
export interface SqlTag {
  (strings: TemplateStringsArray, ...values: SqlValue[]): SqlQuery;
  /** A tree path of literal nodes, starting with `'root'`. None of them acts as a wildcard. */
  path(...nodes: readonly (string | number)[]): SqlFragment;
  /** One quoted name: a node or measurement in tree SQL; a database, table or column in table SQL. */
  identifier(name: string): SqlFragment;
  /** ISO text as a time. Without an offset, it is read in the client's zone. */
  time(text: string): SqlFragment;
  /** Text that goes in unescaped. Never give it anything that a user wrote. */
  raw(text: string): SqlFragment;
}

/** A result's columns with distinct names, starting with a tree's time. */
function namedColumns({ columns, hasTime }: Cursor): ResultColumn[] {
  const taken = new Set<string>();
  return [...(hasTime ? [{ name: 'Time', type: 'TIMESTAMP' } as const] : []), ...columns].map((column) => {
    let { name } = column;
    for (let count = 2; taken.has(name); count++) name = `${column.name}_${count}`;
    taken.add(name);
    return { name, type: column.type };
  });
}

function outputOf({ name, type }: ResultColumn, precision: Precision): Output {
  const time = type === 'TIMESTAMP' ? { unit: precision, precision } : undefined;
  return { ...storedReader(type), property: name, time };
}

/** `positions` picks the outputs from the result's columns; without it they are all of them. */
function blockPage(
  outputs: readonly Output[],
  hasTime: boolean,
  positions: readonly number[] | undefined,
  block: ResultBlock,
): Page<SqlRow> {
  const { length, times } = block;
  const all = hasTime ? [{ values: times, nulls: null, constant: false }, ...block.columns] : block.columns;
  const columns = positions?.map((at) => all[at]!) ?? all;
  // Own properties from the start, so that a column called __proto__ stays a column.
  const blank = Object.fromEntries(outputs.map(({ property }) => [property, null]));
  return {
    length,
    outputs,
    column: (at) => columns[at]!,
    appendRows(out) {
      for (let at = 0; at < length; at++) {
        const row: SqlRow = { ...blank };
        outputs.forEach(
          ({ property, type }, column) => (row[property] = storedCell(type, columns[column]!, at)),
        );
        out.push(row);
      }
    },
  };
}

/** The rows of raw SQL: all its columns, or those of a declared shape. */
class SqlResult extends SourceResult<SqlRow> {
  readonly #source: Source<SqlRow>;

  constructor(executor: Executor, text: string, work: PendingWork, shape?: readonly ResultColumn[]) {
    super(work);
    this.#source = {
      statements: [text],
      async *pages(options) {
        const { precision } = await untilAborted(executor.serverInfo(), options.signal);
        const cursor = await executor.openCursor(text, options);
        try {
          const columns = namedColumns(cursor);
          // A tree query that matches no series has neither columns nor rows.
          const positions = shape && cursor.columns.length > 0 ? shapePositions(shape, columns) : undefined;
          const outputs = (shape ?? columns).map((column) => outputOf(column, precision));
          yield cellPage(outputs, []);
          for (let block = await cursor.next(); block; block = await cursor.next()) {
            yield blockPage(outputs, cursor.hasTime, positions, block);
          }
        } finally {
          await cursor.close();
        }
      },
    };
  }

  protected source(): Source<SqlRow> {
    return this.#source;
  }
}

class Statement extends SqlResult {
  readonly [SQL_TEXT]: string;
  readonly #executor: Executor;
  readonly #work: PendingWork;

  constructor(executor: Executor, text: string, work: PendingWork) {
    super(executor, text, work);
    this.#executor = executor;
    this.#work = work;
    this[SQL_TEXT] = text;
  }

  as(shape: unknown): SqlResult {
    checkQueryArguments(arguments, 1, 'sql.as');
    return new SqlResult(this.#executor, this[SQL_TEXT], this.#work, parseShape(shape));
  }

  /** Through a cursor, because some statements that write, such as `SELECT … INTO`, also have a result. */
  async execute(...given: unknown[]): Promise<void> {
    await this.count(terminalOptions(given, 'execute'));
  }
}

/** The `sql` tag for one of the server's dialects. */
export function createSqlTag(
  executor: Executor,
  options: { dialect: Dialect; zone?: string; work: PendingWork; bind(target: ModelClass): BoundModel },
): SqlTag {
  const checked = (given: unknown[], helper: string): string => {
    checkQueryArguments(given, 1, `sql.${helper}`);
    const [text] = given;
    if (typeof text === 'string') return text;
    throw new QueryError(`sql.${helper} takes a string.`);
  };
  const sourceOf = (target: ModelClass): string => {
    const model = options.bind(target);
    if (model.dialect === options.dialect) return modelSource(model);
    throw new QueryError(
      `sql: ${model.definition.name} is a ${model.dialect.kind} model. Use db.sql for the tree, and db.tableSql for tables.`,
    );
  };
  const tag = (strings: TemplateStringsArray, ...values: SqlValue[]): SqlQuery =>
    new Statement(executor, templateText(strings, values, sourceOf), options.work) as unknown as SqlQuery;
  const helpers: Pick<SqlTag, keyof SqlTag> = {
    path: (...nodes) =>
      sqlFragment(joinPath(nodes.map((node) => (typeof node === 'number' ? String(node) : node)))),
    identifier: (...given) => sqlFragment(options.dialect.quoteName(checked(given, 'identifier'))),
    time(...given) {
      const time = parseTime(checked(given, 'time'), 'date', 'sql.time');
      return sqlFragment(timeLiteral(resolveTime(time, options.zone, 'sql.time')));
    },
    raw: (...given) => sqlFragment(checked(given, 'raw')),
  };
  return Object.assign(tag, helpers);
}
