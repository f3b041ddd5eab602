// The history and the lock are attributes of series that hold no points. Unlike rows, schema is out of reach of TTLs
// and deletes by time, takes no data region, and is the same on every node. Every server version has the tree.
import { joinPath } from '../../core/path.js';
import { StatusCode, tolerating } from '../../core/server/status-codes.js';
import type { StorageKind } from '../../model/declare/definition.js';
import type { Executor } from '../../session/executor.js';
import { TreeCatalog } from '../tree/schema/catalog.js';
import { labelClauses, parseLabels } from '../tree/schema/series-labels.js';

/** Users' servers hold it, so it never changes. */
const DATABASE = 'iotdb_orm_migrations';

/** Values hold no quotes, which could not be read back (quirk:unescaped-labels). */
export type Entry = Readonly<Record<string, string>>;

/** Whether this node after `root` is the history of some namespace. */
export function isHistoryDatabase(name: string): boolean {
  return name === DATABASE || name.endsWith(`_${DATABASE}`);
}

/** Named entries under one device of a namespace's history database. */
export class EntryStore {
  private readonly executor: Executor;
  private readonly device: readonly string[];

  constructor(
    executorFor: (kind: StorageKind) => Executor,
    namespace: string | undefined,
    device: 'history' | 'lock',
  ) {
    this.executor = executorFor('tree');
    this.device = ['root', namespace === undefined ? DATABASE : `${namespace}_${DATABASE}`, device];
  }

  /** Empty where there is no such database. */
  async read(): Promise<Map<string, Entry>> {
    const device = joinPath(this.device);
    const series = (await new TreeCatalog(this.executor).series(`${device}.*`)).get(device)?.values() ?? [];
    return new Map(
      [...series].map(({ name, attributes }) => [name, Object.fromEntries(parseLabels(attributes))]),
    );
  }

  /** Creates the database, unless it exists. It fails if another caller is doing the same. */
  async prepare(): Promise<void> {
    const database = this.device.slice(0, 2);
    if ((await new TreeCatalog(this.executor).databases()).some(([, name]) => name === database[1])) return;
    await this.run(`CREATE DATABASE ${joinPath(database)}`);
  }

  /** Does nothing where the name is taken. Of several callers at once, the server lets exactly one through. */
  async create(name: string, attributes: Entry): Promise<void> {
    await this.run(
      `CREATE TIMESERIES ${this.path(name)} BOOLEAN${labelClauses({ tags: {}, attributes })}`,
    ).catch(tolerating(StatusCode.SeriesExists));
  }

  update(name: string, attributes: Entry): Promise<void> {
    return this.run(`ALTER TIMESERIES ${this.path(name)} UPSERT${labelClauses({ tags: {}, attributes })}`);
  }

  async delete(name: string): Promise<void> {
    await this.run(`DELETE TIMESERIES ${this.path(name)}`).catch(tolerating(StatusCode.NoSeries));
  }

  private path(name: string): string {
    return joinPath([...this.device, name]);
  }

  private run(sql: string): Promise<void> {
    return this.executor.executeNonQueryStatement(sql, { repeatable: true });
  }
}
