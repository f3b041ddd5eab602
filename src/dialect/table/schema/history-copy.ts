import { TSDataType } from '../../../core/data/data-type.js';
import { quoteIdentifier } from '../../../core/literal.js';
import type { FieldDefinition, ModelDefinition, TableStorage } from '../../../model/declare/definition.js';
import type { Executor } from '../../../session/executor.js';
import { storedCell } from '../../../wire/column.js';
import { ColumnCategory, type TabletSchema } from '../../../wire/encoded-tablet.js';
import { encodeTablet } from '../../../wire/tablet-encoder.js';
import { andWithin, copyInPieces, type CountedSpan, type TimeSpan } from '../../schema/history-pieces.js';
import type { HistoryCopy } from '../../contract/schema-dialect.js';
import { qualifiedName, TableCatalog } from './catalog.js';
import { learnTimeColumn, timeColumn } from './time-column.js';

/** The table model has no `INSERT … SELECT`, so the values pass through the client, a piece at a time. */
export class TableHistoryCopy implements HistoryCopy {
  readonly statements = [];
  private readonly storage: TableStorage;
  private readonly source: string;
  /** From `FROM` on: the rows that have an old value, and of these the ones that have no new one. */
  private readonly oldRows: string;
  private readonly uncopiedRows: string;

  constructor(
    private readonly definition: ModelDefinition,
    private readonly field: FieldDefinition,
  ) {
    this.storage = definition.storage as TableStorage;
    this.source = quoteIdentifier(field.renamedFrom!);
    this.oldRows = `FROM ${qualifiedName(this.storage)} WHERE ${this.source} IS NOT NULL`;
    this.uncopiedRows = `${this.oldRows} AND ${quoteIdentifier(field.name)} IS NULL`;
  }

  async isPending(executor: Executor): Promise<boolean> {
    const columns = await new TableCatalog(executor).columns(this.storage);
    const rows = columns?.some(({ name }) => name === this.field.name) ? this.uncopiedRows : this.oldRows;
    return (await executor.queryRows(`SELECT ${this.source} ${rows} LIMIT 1`)).rows.length > 0;
  }

  async run(executor: Executor, copied: (rows: number) => void): Promise<void> {
    const table = { executor, definition: this.definition };
    await learnTimeColumn(table);
    const time = timeColumn(table);
    return copyInPieces(
      {
        measure: (span) => this.measure(executor, time, span),
        copy: (span) => this.copy(executor, time, span),
      },
      copied,
    );
  }

  private async measure(executor: Executor, time: string, span?: TimeSpan): Promise<CountedSpan | undefined> {
    const sql = `SELECT count(*), min(${time}), max(${time}) ${this.uncopiedRows}${andWithin(span, time)}`;
    const [count = 0n, first, last] = ((await executor.queryRows(sql)).rows[0] ?? []) as bigint[];
    return count > 0n ? { rows: Number(count), first: first!, last: last! } : undefined;
  }

  private async copy(executor: Executor, time: string, span: TimeSpan): Promise<void> {
    const { database, table } = this.storage;
    const tags = this.definition.keys.map(({ name }) => name);
    const schema: TabletSchema = {
      measurements: [...tags, this.field.name],
      types: [...tags.map(() => TSDataType.STRING), TSDataType[this.field.type]],
      aligned: true,
      table: { database, categories: [...tags.map(() => ColumnCategory.TAG), ColumnCategory.FIELD] },
    };
    const selected = [time, ...tags.map(quoteIdentifier), this.source].join(', ');
    const cursor = await executor.openCursor(
      `SELECT ${selected} ${this.uncopiedRows}${andWithin(span, time)}`,
    );
    try {
      for (let block; (block = await cursor.next());) {
        const { length, columns } = block;
        const [times, ...values] = columns.map((column, at) => ({
          cells: Array.from({ length }, (_, row) => storedCell(cursor.columns[at]!.type, column, row)),
        }));
        await executor.insertEncodedTablets([
          encodeTablet(table, schema, length, times!.cells as bigint[], values),
        ]);
      }
    } finally {
      await cursor.close();
    }
  }
}
