import { readFileSync, writeFileSync } from 'node:fs';
import { Pools } from '../../../src/client/pools.js';
import { Attribute, connect, Device, Field, Key, Time } from '../../../src/index.js';
import { writeEmptyMigration, writeMigration } from '../../../src/migration/new-migration.js';
import { resolveModel } from '../../../src/model/resolve-model.js';
import { dropNames } from '../../../src/testing/drop-names.js';
import { TempFolder } from '../../codegen/support/temp-project.js';
import { RUN_ID } from '../../support/names.js';
import { sharedServer } from '../../support/servers.js';

export interface Shape {
  name?: string;
  /** The arguments of `@Device`. */
  device: [any, any?];
  /** By property, the options of `@Key`. */
  keys?: Record<string, object>;
  /** By property: the type, or the arguments of `@Field`. The type `attribute` makes an `@Attribute`. */
  fields: Record<string, string | [string, object]>;
}

/** A model whose fields are all nullable. */
export function model({ name = 'Meter', device, keys = { id: {} }, fields }: Shape): any {
  const target = { [name]: class {} }[name]!;
  for (const [property, options] of Object.entries(keys)) Key(options)(target.prototype, property);
  Time('ms')(target.prototype, 'time');
  for (const [property, field] of Object.entries(fields)) {
    const [type, options] = [field].flat() as [any, object?];
    const decorator = type === 'attribute' ? Attribute(options) : Field(type, { nullable: true, ...options });
    decorator(target.prototype, property);
  }
  Device(...(device as [any]))(target);
  return target;
}

/** A directory of migrations. */
export class Migrations {
  readonly folder = new TempFolder();
  readonly directory = this.folder.path('migrations');

  async add(label: string, shapes: Shape[], options: object = { acceptDataLoss: true }) {
    const definitions = shapes.map((shape) => resolveModel(model(shape)).definition);
    return (await writeMigration(definitions, { directory: this.directory, label, ...options }))!;
  }

  async addSql(label: string, dialect: string, sql: string[]): Promise<string> {
    const path = await writeEmptyMigration(this.directory, label);
    edit(path, (file) => Object.assign(file.steps[0], { dialect, sql }));
    return path;
  }
}

export function edit(path: string, change: (file: any) => unknown): void {
  const file = JSON.parse(readFileSync(path, 'utf8'));
  change(file);
  writeFileSync(path, JSON.stringify(file));
}

let issued = 0;

/** Migrations, and a namespace of the shared server to apply them to. */
export class Project extends Migrations {
  readonly namespace = `${RUN_ID}m${++issued}`;
  readonly warnings: string[] = [];
  readonly logger = { debug() {}, warn: (_: object, message: string) => void this.warnings.push(message) };
  readonly options = { directory: this.directory, quietPeriod: 0 };
  url = '';
  pools!: Pools;

  static async open(): Promise<Project> {
    const project = new Project();
    project.url = `${(await sharedServer()).url}?namespace=${project.namespace}`;
    project.pools = new Pools({ url: project.url });
    return project;
  }

  get context() {
    return {
      executorFor: (kind: 'tree' | 'table') => this.pools.executor(kind),
      namespace: this.namespace,
      logger: this.logger,
    };
  }

  /** Runs `work` on a client with this model, or with none. */
  async using<T>(shape: Shape | undefined, work: (db: any, repository: any) => Promise<T>): Promise<T> {
    const models = shape ? [model(shape)] : [];
    await using db = await connect({ url: this.url, models, logger: this.logger });
    return await work(db, shape && db.repository(models[0]));
  }

  up(options?: object): Promise<string[]> {
    return this.using(
      undefined,
      async (db) => (await db.schema.migrate({ ...this.options, ...options })).applied,
    );
  }

  status(): Promise<any> {
    return this.using(undefined, (db) => db.schema.migrationStatus({ directory: this.directory }));
  }

  async states(): Promise<string[]> {
    return (await this.status()).migrations.map(({ state }: any) => state);
  }

  insert(shape: Shape, rows: object[]): Promise<unknown> {
    return this.using(shape, (_, repository) => repository.insert(rows));
  }

  rows(shape: Shape): Promise<any[]> {
    return this.using(shape, async (_, repository) => sorted(await repository.query().all()));
  }

  /** `@` stands for the namespace's prefix. */
  async sql(sql: string, kind: 'tree' | 'table' = 'tree'): Promise<any[][]> {
    return (await this.pools.executor(kind).queryRows(sql.replaceAll('@', `${this.namespace}_`)))
      .rows as any[][];
  }

  /** Drops the databases at once, since each with data takes some of the server's memory. */
  async close(): Promise<void> {
    await this.pools.close();
    const { nodeUrls, username, password } = await sharedServer();
    await dropNames({ nodeUrls, username, password }, (name) => name.startsWith(`${this.namespace}_`));
  }
}

/** Plain copies, by id and time. */
export function sorted(rows: any[]): any[] {
  const order = ({ id, time }: any) => `${id} ${String(time).padStart(16, '0')}`;
  return rows.map((row) => ({ ...row })).sort((a, b) => (order(a) < order(b) ? -1 : 1));
}
