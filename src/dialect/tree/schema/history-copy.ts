import { groupedBy, inSlices } from '../../../core/batches.js';
import type { DataTypeName } from '../../../core/data/data-type.js';
import { ServerError } from '../../../core/errors.js';
import { joinPath, quoteNode } from '../../../core/path.js';
import { StatusCode } from '../../../core/server/status-codes.js';
import type { FieldDefinition, ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { Executor, ResultRows } from '../../../session/executor.js';
import { andWithin, copyInPieces, type CountedSpan, type TimeSpan } from '../../schema/history-pieces.js';
import type { HistoryCopy } from '../../contract/schema-dialect.js';
import { devicePattern, TreeCatalog } from './catalog.js';

const DEVICES_PER_STATEMENT = 200;

/** Devices that one statement can serve: their old series agree in type and alignment, and all or none have the new one. */
interface DeviceGroup {
  readonly devices: string;
  readonly type: DataTypeName;
  readonly aligned: boolean;
  readonly hasTarget: boolean;
}

export class TreeHistoryCopy implements HistoryCopy {
  readonly obstacle: string | undefined;
  readonly statements: readonly string[];
  private readonly pattern: string;
  private readonly source: string;
  private readonly target: string;

  constructor(
    definition: ModelDefinition,
    private readonly field: FieldDefinition,
  ) {
    this.pattern = devicePattern((definition.storage as TreeStorage).path, definition.keys.length);
    this.source = quoteNode(field.renamedFrom!);
    this.target = quoteNode(field.name);
    this.statements = [this.selectInto(this.pattern, (definition.storage as TreeStorage).aligned)];
    if (/\$\{\w+\}/.test(field.name)) {
      this.obstacle = 'the server would take the ${…} in its name for a placeholder. Choose another name.';
    }
  }

  async isPending(executor: Executor): Promise<boolean> {
    for (const { devices, hasTarget } of await this.groups(executor)) {
      const filter = hasTarget ? ` WHERE ${this.target} IS NULL AND ${this.source} IS NOT NULL` : '';
      const sql = `SELECT ${this.source} FROM ${devices}${filter} LIMIT 1 ALIGN BY DEVICE`;
      if ((await this.read(executor, sql)).length > 0) return true;
    }
    return false;
  }

  async run(executor: Executor, copied: (rows: number) => void): Promise<void> {
    // A device without the new series has appeared since the plan was made; the next push finds it.
    for (const { devices, aligned, type } of (await this.groups(executor)).filter(
      (group) => group.hasTarget,
    )) {
      const measure = (span?: TimeSpan): Promise<CountedSpan | undefined> =>
        this.measure(executor, devices, span);
      const copy = async (span: TimeSpan): Promise<void> =>
        void (await executor.queryRows(this.selectInto(devices, aligned, type, span)));
      await copyInPieces({ measure, copy }, copied);
    }
  }

  private selectInto(devices: string, aligned: boolean, sourceType?: DataTypeName, span?: TimeSpan): string {
    const { type } = this.field;
    // INTO widens numbers by itself, but not one kind of text to the other.
    const cast = (type === 'TEXT' || type === 'STRING') && sourceType !== type;
    const value = cast ? `CAST(${this.source} AS ${type})` : this.source;
    const into = `${aligned ? 'ALIGNED ' : ''}::(${this.target})`;
    return `SELECT ${value} INTO ${into} FROM ${devices} WHERE ${this.target} IS NULL${andWithin(span)} ALIGN BY DEVICE`;
  }

  private async groups(executor: Executor): Promise<DeviceGroup[]> {
    const catalog = new TreeCatalog(executor);
    const sources = await catalog.series(`${this.pattern}.${this.source}`);
    const targets = await catalog.series(`${this.pattern}.${this.target}`);
    const aligned = new Set(
      (await catalog.devices(this.pattern))
        .filter((device) => device.aligned)
        .map(({ nodes }) => joinPath(nodes)),
    );
    const devices = [...sources].map(([path, columns]) => ({
      path,
      type: [...columns.values()][0]!.type,
      aligned: aligned.has(path),
      hasTarget: targets.has(path),
    }));
    return [
      ...groupedBy(devices, (each) => `${each.type} ${each.aligned} ${each.hasTarget}`).values(),
    ].flatMap((alike) =>
      inSlices(alike, DEVICES_PER_STATEMENT).map((slice) => ({
        ...alike[0],
        devices: slice.map(({ path }) => path).join(', '),
      })),
    );
  }

  private async measure(
    executor: Executor,
    devices: string,
    span?: TimeSpan,
  ): Promise<CountedSpan | undefined> {
    const summaries = ['count', 'min_time', 'max_time'].map((name) => `${name}(${this.source})`).join(', ');
    // Ordering by an aggregate avoids quirk:template-aggregates.
    const order = `ORDER BY DEVICE, count(${this.source})`;
    const sql = `SELECT ${summaries} FROM ${devices} WHERE ${this.target} IS NULL${andWithin(span)} ${order} ALIGN BY DEVICE`;
    const spans = (await this.read(executor, sql))
      .map((row) => row.slice(-3) as [bigint, bigint, bigint])
      .filter(([count]) => count > 0n)
      .map(([count, first, last]) => ({ rows: Number(count), first, last }));
    if (spans.length === 0) return undefined;
    return spans.reduce((a, b) => ({
      rows: a.rows + b.rows,
      first: a.first < b.first ? a.first : b.first,
      last: a.last > b.last ? a.last : b.last,
    }));
  }

  /** A result without columns is quirk:silent-denial. It does not mean that nothing is left to copy. */
  private async read(executor: Executor, sql: string): Promise<ResultRows['rows']> {
    const { columns, rows } = await executor.queryRows(sql);
    if (columns.length > 0) return rows;
    throw new ServerError(
      `Copying history takes the privilege READ_DATA on ${this.pattern}.`,
      StatusCode.NoPermission,
    );
  }
}
