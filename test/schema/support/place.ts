import { Pools } from '../../../src/client/pools.js';
import { connect, Device, Field, Key, Time } from '../../../src/index.js';
import { defaultLogger } from '../../../src/core/logger.js';
import { defineModel } from '../../../src/model/declare/define-model.js';
import { Schema } from '../../../src/client/schema.js';
import type { Executor } from '../../../src/session/executor.js';
import { isAtLeast } from '../../support/capabilities.js';
import { TABLE_DATABASE, TREE_DATABASE, uniqueName } from '../../support/names.js';
import { sharedServer } from '../../support/servers.js';

/** Whether SYSTEM takes the place of MANAGE_DATABASE, and lets others than root work with templates. */
export const hasSystemPrivilege = () => isAtLeast('2.0.7');

/** The three ways to store a model. */
export const STORAGES = ['template', 'plain', 'table'] as const;
export type Storage = (typeof STORAGES)[number];

/** By property: the type, or the arguments of `@Field`. */
export type Fields = Record<string, string | [string, Record<string, unknown>]>;

/** Gives the tests of a `describe` raw SQL on a server, and closes all that they open. */
export function useServer(server: () => Promise<{ url: string }> = sharedServer) {
  const closers: (() => Promise<void>)[] = [];
  const bench = {
    url: '',
    pools: undefined as unknown as Pools,
    closeLater: (resource: { close(): Promise<void> }) => void closers.push(() => resource.close()),
    place: (storage: Storage, database?: string) => new Place(bench, storage, database),
    async sql(sql: string, kind: 'tree' | 'table' = 'tree'): Promise<any[][]> {
      return (await bench.pools.executor(kind).queryRows(sql)).rows as any[][];
    },
    /** The URL of a new user with these privileges on a path, or on what a table GRANT names, and `global` ones. */
    async user(privileges: string, path: string, global?: string): Promise<string> {
      const name = uniqueName('user');
      await bench.sql(`CREATE USER ${name} 'secret123'`);
      closers.push(async () => void (await bench.sql(`DROP USER ${name}`)));
      await bench.sql(
        `GRANT ${privileges} ON ${path} TO USER ${name}`,
        path.startsWith('root.') ? 'tree' : 'table',
      );
      if (global) await bench.sql(`GRANT ${global} ON root.** TO USER ${name}`);
      return bench.url.replace(/\/\/.*@/, `//${name}:secret123@`);
    },
  };
  before(async () => {
    bench.url = (await server()).url;
    bench.pools = new Pools({ url: bench.url });
  });
  afterEach(async () => {
    for (const close of closers.splice(0).reverse()) await close();
  });
  after(() => bench.pools?.close());
  return bench;
}

interface Bench {
  url: string;
  pools: Pools;
  closeLater(resource: { close(): Promise<void> }): void;
  sql(sql: string, kind?: 'tree' | 'table'): Promise<any[][]>;
}

/** A path or table of one test's own, for versions of a model with the key `id`. It is read in plain SQL. */
export class Place {
  readonly name = uniqueName('p');
  readonly kind: 'tree' | 'table';
  readonly database: string;
  /** The path, or `database.table`. */
  readonly path: string;

  constructor(
    private readonly bench: Bench,
    readonly storage: Storage,
    database?: string,
  ) {
    this.kind = storage === 'table' ? 'table' : 'tree';
    this.database =
      this.kind === 'table' ? (database ?? TABLE_DATABASE) : database ? `root.${database}` : TREE_DATABASE;
    this.path = `${this.database}.${this.name}`;
  }

  /** The arguments of `@Device`. */
  device(options: object = {}): [any, any?] {
    if (this.kind === 'table') return [{ database: this.database, table: this.name, ...options }];
    return [this.path, { template: this.storage === 'plain' ? false : this.name, ...options }];
  }

  /** The model as a source file. */
  source(fields: Fields, options?: object): string {
    const args = (values: unknown[]) => values.map((value) => JSON.stringify(value)).join(', ');
    const members = Object.entries(fields).map(
      ([name, field]) => `@Field(${args([field].flat())}) ${name}!: number;`,
    );
    return `import { Device, Field, Key, Time } from 'iotdb-orm';
      @Device(${args(this.device(options))})
      export class ${this.storage}Meter { @Key() id!: string; @Time('ms') time!: number; ${members.join(' ')} }`;
  }

  /** The keys of the next version that is opened, with the argument of each `@Key`. */
  keys: Record<string, 'number' | undefined> = { id: undefined };

  /** A client for one version of the model. */
  async open(fields: Fields, options?: object, url = this.bench.url) {
    class Meter {}
    for (const [name, type] of Object.entries(this.keys)) Key(type as any)(Meter.prototype, name);
    Time('ms')(Meter.prototype, 'time');
    for (const [name, field] of Object.entries(fields))
      Field(...([field].flat() as [any]))(Meter.prototype, name);
    Device(...this.device(options))(Meter);
    const warnings: string[] = [];
    const logger = { debug() {}, warn: (_: object, message: string) => void warnings.push(message) };
    const db = await connect({ url, models: [Meter], logger });
    this.bench.closeLater(db);
    return { db, warnings, schema: db.schema, repository: db.repository(Meter) as any };
  }

  /** Pushes a version of the model, and stores rows. */
  async seed(fields: Fields, rows: object[], options?: object) {
    const client = await this.open(fields, options);
    await client.schema.push();
    await client.repository.insert(rows);
    return client;
  }

  definition(fields: Fields, options?: object) {
    const [location, deviceOptions] = this.device(options);
    return defineModel({
      name: 'Meter',
      location,
      options: deviceOptions,
      properties: [
        { property: 'id', role: 'key', options: {} },
        { property: 'time', role: 'time', type: 'ms', options: {} },
        ...Object.entries(fields).map(([property, field]) => {
          const [type, options = {}] = [field].flat() as [string, Record<string, unknown>?];
          return { property, role: 'field' as const, type, options };
        }),
      ],
    });
  }

  /** A schema that calls `before` ahead of each request that changes something. */
  watched(fields: Fields, before: (count: number) => unknown, options?: object): Schema {
    const real = this.bench.pools.executor(this.kind);
    let count = 0;
    const executor = new Proxy({} as Executor, {
      get:
        (_, method: keyof Executor) =>
        async (...args: unknown[]) => {
          const changes =
            /NonQuery|insert/.test(method) || (method === 'queryRows' && / INTO /.test(args[0] as string));
          if (changes) await before(++count);
          return (real[method] as (...args: unknown[]) => unknown)(...args);
        },
    });
    return new Schema([this.definition(fields, options)], () => executor, defaultLogger);
  }

  /** The stored type of each field: the template's, the table's, or that of the plain device `a`. */
  async types(): Promise<Record<string, string>> {
    if (this.storage === 'table') {
      const rows = await this.bench.sql(`DESC ${this.path}`, 'table');
      return Object.fromEntries(rows.filter((row) => row[2] === 'FIELD'));
    }
    if (this.storage === 'template') {
      return Object.fromEntries(await this.bench.sql(`SHOW NODES IN DEVICE TEMPLATE ${this.name}`));
    }
    const rows = await this.bench.sql(`SHOW TIMESERIES ${this.path}.a.*`);
    return Object.fromEntries(rows.map((row) => [row[0].split('.').at(-1), row[3]]));
  }

  /** The values of one field, by device and then by time. */
  async values(name: string): Promise<unknown[]> {
    const sql =
      this.kind === 'table'
        ? `SELECT "${name}" FROM ${this.path} WHERE "${name}" IS NOT NULL ORDER BY id, time`
        : `SELECT \`${name}\` FROM ${this.path}.* ALIGN BY DEVICE`;
    return (await this.bench.sql(sql, this.kind)).map((row) => row.at(-1));
  }

  /** The TTL of the table, or of a device, as the server lists it. */
  async ttl(): Promise<string> {
    if (this.kind === 'tree') return (await this.bench.sql(`SHOW DEVICES ${this.path}.*`))[0]!.at(-1);
    return (await this.bench.sql(`SHOW TABLES FROM ${this.database}`, 'table')).find(
      ([name]) => name === this.name,
    )![1];
  }
}

export function kinds(plan: { changes: readonly { kind: string }[] }): string[] {
  return plan.changes.map(({ kind }) => kind).filter((kind) => kind !== 'create-database');
}
