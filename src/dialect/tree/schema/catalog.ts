import { mapConcurrently } from '../../../core/batches.js';
import type { DataTypeName } from '../../../core/data/data-type.js';
import type { CompressorName, EncodingName } from '../../../core/data/encoding.js';
import { quoteString } from '../../../core/literal.js';
import { joinPath, parsePath, quoteNode, startsWithNodes } from '../../../core/path.js';
import { serverSays } from '../../../core/server/server-text.js';
import { StatusCode, tolerating } from '../../../core/server/status-codes.js';
import type { Executor } from '../../../session/executor.js';
import { listedTtl, listing } from '../../schema/listing.js';
import type { StoredColumn } from '../../contract/schema-dialect.js';

type Nodes = readonly string[];

export interface StoredDevice {
  readonly nodes: Nodes;
  readonly aligned: boolean;
  readonly template: string | null;
}

/** A template and one path that it is set on. */
export interface Placement {
  readonly template: string;
  readonly path: Nodes;
}

/** A TTL for the device at `path`, or with `below` for all under it. */
export interface TtlRule {
  readonly path: Nodes;
  readonly below: boolean;
  readonly ttl: number | null;
}

type ColumnCells = 'DataType' | 'Encoding' | 'Compression';

function storedColumn(name: string, row: Record<ColumnCells, string>): StoredColumn {
  return {
    name,
    role: 'field',
    type: row.DataType as DataTypeName,
    encoding: row.Encoding as EncodingName,
    compressor: row.Compression as CompressorName,
  };
}

function unlessNoTemplate(error: unknown): undefined {
  if (!serverSays(error, 'noTemplate')) throw error;
}

/** The devices `depth` nodes below a path. */
export function devicePattern(path: Nodes, depth: number): string {
  return joinPath(path) + '.*'.repeat(depth);
}

/** The TTL that holds for the devices `depth` nodes below a path, rules for single branches apart. */
export function ttlInForce(rules: readonly TtlRule[], path: Nodes, depth: number): number | null {
  const reach = (rule: TtlRule): number => rule.path.length + (rule.below ? 0 : 1);
  const applying = rules.filter(
    (rule) =>
      startsWithNodes(path, rule.path) &&
      (rule.below ? rule.path.length < path.length + depth : rule.path.length === path.length + depth),
  );
  return applying.sort((a, b) => reach(b) - reach(a))[0]?.ttl ?? null;
}

/** Reads the schema of the tree. What a user may not see is left out. */
export class TreeCatalog {
  constructor(private readonly executor: Executor) {}

  /**
   * Refuses a user from whom the listings hide templates or databases. Older servers show templates to root alone;
   * newer ones show all of them only with the privilege that `SHOW VARIABLES` takes.
   */
  async requireFullView(): Promise<void> {
    await this.templateNames();
    await this.executor.queryRows('SHOW VARIABLES');
  }

  async hasFullView(): Promise<boolean> {
    return (await this.requireFullView().then(() => true, tolerating(StatusCode.NoPermission))) ?? false;
  }

  async databases(): Promise<Nodes[]> {
    const rows = await listing<'Database'>(this.executor, 'SHOW DATABASES');
    return rows.map((row) => parsePath(row.Database));
  }

  async templateNames(): Promise<string[]> {
    const rows = await listing<'TemplateName'>(this.executor, 'SHOW DEVICE TEMPLATES');
    return rows.map((row) => row.TemplateName);
  }

  /** `undefined` when there is no such template. */
  async templateColumns(template: string): Promise<StoredColumn[] | undefined> {
    const sql = `SHOW NODES IN DEVICE TEMPLATE ${quoteNode(template)}`;
    const rows = await listing<'ChildNodes' | ColumnCells>(this.executor, sql).catch(unlessNoTemplate);
    return rows?.map((row) => storedColumn(parsePath(row.ChildNodes).join('.'), row));
  }

  async placementsOf(template: string): Promise<Placement[]> {
    const sql = `SHOW PATHS SET DEVICE TEMPLATE ${quoteNode(template)}`;
    const rows = await listing<'Paths'>(this.executor, sql).catch(unlessNoTemplate);
    return rows?.map((row) => ({ template, path: parsePath(row.Paths) })) ?? [];
  }

  async placements(): Promise<Placement[]> {
    return (await mapConcurrently(await this.templateNames(), (name) => this.placementsOf(name))).flat();
  }

  /** `pattern` is SQL, and may be followed by further clauses. */
  async devices(pattern: string): Promise<StoredDevice[]> {
    const rows = await listing<'Device' | 'IsAligned', 'Template'>(this.executor, `SHOW DEVICES ${pattern}`);
    return rows.map((row) => ({
      nodes: parsePath(row.Device),
      aligned: row.IsAligned === 'true',
      template: row.Template ?? null,
    }));
  }

  async countDevices(pattern: string): Promise<number> {
    return Number((await this.executor.queryRows(`COUNT DEVICES ${pattern}`)).rows[0]?.[0] ?? 0);
  }

  /** The devices at a path and below it. */
  async devicesFrom(path: Nodes): Promise<StoredDevice[]> {
    return [...(await this.devices(joinPath(path))), ...(await this.devices(`${joinPath(path)}.**`))];
  }

  /** Some device at a path or below it. */
  async anyDevice(path: Nodes): Promise<StoredDevice | undefined> {
    const [below] = await this.devices(`${joinPath(path)}.** LIMIT 1`);
    return below ?? (await this.devices(joinPath(path)))[0];
  }

  /** Only its devices reveal this, so it is `undefined` for a template that has none. */
  async isTemplateAligned(template: string): Promise<boolean | undefined> {
    const [device] = await this.devices(`root.** WHERE template = ${quoteString(template)} LIMIT 1`);
    return device?.aligned;
  }

  /** The series that match a pattern, by the `joinPath` of their device. */
  async series(pattern: string): Promise<Map<string, Map<string, StoredColumn>>> {
    const rows = await listing<'Timeseries' | ColumnCells, 'Alias' | 'Tags' | 'Attributes'>(
      this.executor,
      `SHOW TIMESERIES ${pattern}`,
    );
    const devices = new Map<string, Map<string, StoredColumn>>();
    for (const row of rows) {
      const nodes = parsePath(row.Timeseries);
      const name = nodes.pop()!;
      const device = joinPath(nodes);
      if (!devices.has(device)) devices.set(device, new Map());
      devices.get(device)!.set(name, {
        ...storedColumn(name, row),
        alias: row.Alias ? parsePath(row.Alias).join('.') : undefined,
        tags: row.Tags,
        attributes: row.Attributes,
      });
    }
    return devices;
  }

  seriesBelow(path: Nodes): Promise<Map<string, Map<string, StoredColumn>>> {
    return this.series(`${joinPath(path)}.**`);
  }

  async ttlRules(): Promise<TtlRule[]> {
    const rows = await listing<'Device' | 'TTL(ms)'>(this.executor, 'SHOW ALL TTL');
    return rows.map((row) => {
      const below = row.Device.endsWith('.**');
      const path = parsePath(below ? row.Device.slice(0, -3) : row.Device);
      return { path, below, ttl: listedTtl(row['TTL(ms)']) };
    });
  }
}
