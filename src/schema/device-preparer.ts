import { SchemaConflictError } from '../core/errors.js';
import { RecentMap } from '../core/recent-map.js';
import { serverSays } from '../core/server/server-text.js';
import { hasStatus, StatusCode } from '../core/server/status-codes.js';
import type { BoundModel } from '../dialect/bound-model.js';
import type { KeyValues, ModelDefinition } from '../model/declare/definition.js';
import { TypeDrift } from './type-drift.js';

/** Forgetting a device costs only a look-up. */
const REMEMBERED_DEVICES = 200_000;

function identity(device: KeyValues): string {
  // No key of a tree model holds a line break, and only tree models get here.
  return device.length === 1 ? String(device[0]) : device.join('\n');
}

/** Sees to it that a write finds the schema it needs, and makes none that it should not. */
export class DevicePreparer {
  /** The model as the server stores it, once that is known. */
  private pushed: ModelDefinition | undefined;
  private pushCheck: Promise<void> | undefined;
  /** Whether devices get their schema from us, not from the server as they are first written. */
  private declaring = false;
  private readonly known = new RecentMap<true>(REMEMBERED_DEVICES);

  readonly types: TypeDrift;

  constructor(private readonly model: BoundModel) {
    this.types = new TypeDrift(model);
  }

  /** To be awaited before these devices are written; `undefined` when there is nothing to wait for. */
  prepare(devices: readonly KeyValues[]): Promise<void> | undefined {
    if (!this.pushed) return this.checkPushed().then(() => this.prepare(devices));
    if (!this.declaring) return undefined;
    const strangers = devices.filter((device) => !this.known.get(identity(device)));
    return strangers.length === 0 ? undefined : this.create(strangers).then(() => undefined);
  }

  /** After a failed write: true when the devices now have the schema they lacked, so that it may be redone. */
  async repair(error: unknown, devices: readonly KeyValues[]): Promise<boolean> {
    const reason = this.model.dialect.schema.whyUncreated(error);
    const wasDropped = lacksDatabaseOrTable(error);
    // The schema may have been dropped since the first write, and may have been pushed again.
    if (reason === 'disabled' || wasDropped) await this.checkPushed();
    if (reason === undefined) return wasDropped;
    // Later devices then need not fail first.
    if (reason === 'disabled') this.declaring = true;
    return this.create(devices);
  }

  private checkPushed(): Promise<void> {
    return (this.pushCheck ??= this.lookUp().finally(() => (this.pushCheck = undefined)));
  }

  private async lookUp(): Promise<void> {
    const { dialect, executor, definition } = this.model;
    this.pushed = await dialect.schema.asPushed(executor, definition).catch((error: unknown) => {
      if (!hasStatus(error, StatusCode.NoPermission)) throw error;
      return definition;
    });
    if (!this.pushed) {
      const error = new SchemaConflictError(
        `${definition.name} has no schema on the server yet, and a write would make one that does not fit it. ` +
          'Run `iotdb-orm push`, or call db.schema.push(), first. Nothing was written.',
      );
      error.outcome = 'none';
      throw error;
    }
    this.declaring ||= dialect.schema.declaresDevices(this.pushed);
  }

  /** False when the user may not; the write itself then succeeds, or names the privilege. */
  private async create(devices: readonly KeyValues[]): Promise<boolean> {
    const { dialect, executor, definition } = this.model;
    const distinct = new Map(devices.map((device) => [identity(device), device]));
    try {
      this.types.compare(
        await dialect.schema.createDevices(executor, this.pushed ?? definition, [...distinct.values()]),
      );
    } catch (error) {
      if (hasStatus(error, StatusCode.NoPermission)) return false;
      throw error;
    }
    for (const id of distinct.keys()) this.known.set(id, true);
    return true;
  }
}

function lacksDatabaseOrTable(error: unknown): boolean {
  return hasStatus(error, StatusCode.NoDatabase, StatusCode.NoTable) || serverSays(error, 'noDatabase');
}
