import { inSlices } from '../../../core/batches.js';
import { joinPath, nodeProblem, parsePath, quoteNode } from '../../../core/path.js';
import type { KeyValues, TreeStorage } from '../../../model/declare/definition.js';
import { readKey } from '../../../model/record/property-value.js';
import type { CallOptions } from '../../../session/executor.js';
import type { ResultBlock } from '../../../wire/column.js';
import type { ConnectedModel } from '../../contract/connected-model.js';
import { conditionTest } from '../../filter/condition-test.js';
import { type Condition, keyCell, type Operand, relax } from '../../filter/condition.js';
import { deviceRuns } from '../../reading/device-runs.js';
import { coveringPattern, type KeyPattern, keyPatterns, MAX_PATTERNS } from '../../filter/key-patterns.js';
import type { Run } from '../../contract/read-dialect.js';
import { readBlocks } from '../../reading/result-blocks.js';
import { orIfTooLarge } from '../../reading/server-memory.js';

/** Stands in a shown statement for the paths that the listing before it will find. */
const LISTED = '<matching devices>';

/** Bounds the memory that the keys of interleaved devices take. */
const MAX_REMEMBERED_PATHS = 100_000;

export interface ListedDevice {
  readonly keys: KeyValues;
  readonly path: string;
}

export function treeStorage(model: ConnectedModel): TreeStorage {
  return model.definition.storage as TreeStorage;
}

/** A plain series may be missing. So may an optional field of a template's model, whose devices `push` can adopt as plain ones. */
export function everyDeviceHas(model: ConnectedModel, field: Operand): boolean {
  return (
    treeStorage(model).template !== null && model.definition.fields[field.index]?.presence !== 'optional'
  );
}

function patternPath(model: ConnectedModel, pattern: KeyPattern): string {
  const nodes = pattern.map((text) => (text === undefined ? '*' : quoteNode(text)));
  return [joinPath(treeStorage(model).path), ...nodes].join('.');
}

export function devicePath(model: ConnectedModel, keys: KeyValues): string {
  return patternPath(model, keys.map(String));
}

export function keysOfPath(model: ConnectedModel, path: string): KeyValues {
  const nodes = parsePath(path).slice(treeStorage(model).path.length);
  return model.definition.keys.map((key, at) => readKey(model, key, nodes[at]!));
}

/** Reads the runs of blocks whose first column is the device's path. */
export function pathRuns(model: ConnectedModel): (block: ResultBlock) => Run[] {
  const known = new Map<string, KeyValues>();
  return ({ length, columns: [paths] }) =>
    deviceRuns(length, [paths!], (row) => {
      const path = paths!.values[row] as string;
      let keys = known.get(path);
      if (!keys) {
        if (known.size === MAX_REMEMBERED_PATHS) known.clear();
        known.set(path, (keys = keysOfPath(model, path)));
      }
      return keys;
    });
}

/** The devices whose keys can pass a filter: as path patterns where they can say it, else by a listing. */
export class DeviceSelection {
  /** The keys that all these devices share. */
  readonly pinned: KeyPattern;
  private readonly condition: Condition;
  private readonly patterns: readonly string[];
  private listed: boolean;
  private paths: readonly string[] | undefined;

  constructor(
    private readonly model: ConnectedModel,
    filter: Condition,
  ) {
    const keyCount = model.definition.keys.length;
    this.condition = relax(filter, ({ operand }) => operand.role === 'key');
    const { patterns, exact } = keyPatterns(this.condition, keyCount);
    const possible = patterns.filter((nodes) => nodes.every((node) => !nodeProblem(node ?? '')));
    this.pinned = coveringPattern(possible, keyCount);
    this.patterns = [...new Set(possible.map((pattern) => patternPath(model, pattern)))];
    this.listed = !exact && possible.length > 0;
  }

  /** Whether patterns name the devices, so that one statement reads them all. */
  get byPatterns(): boolean {
    return !this.listed;
  }

  /** Has the devices listed and then named, also where patterns could say it. */
  listFirst(): void {
    this.listed = this.patterns.length > 0;
  }

  /** One pattern that covers all these devices, and perhaps others. */
  get coveringPath(): string {
    return patternPath(this.model, this.pinned);
  }

  private get listing(): string {
    return `SHOW DEVICES ${this.coveringPath}`;
  }

  /** The device's path, if the filter names exactly one. */
  get onlyDevice(): string | undefined {
    return this.listed ? undefined : this.soleDevice(this.patterns);
  }

  /** The path in a list that names just one device. */
  soleDevice(paths: readonly string[]): string | undefined {
    const [path, another] = paths;
    if (another !== undefined || path === LISTED) return undefined;
    return this.listed || !this.pinned.includes(undefined) ? path : undefined;
  }

  /** What runs for these devices, given the statements for one `FROM` list. */
  statements(over: (paths: readonly string[]) => readonly string[]): readonly string[] {
    if (this.listed) return [this.listing, ...over([LISTED])];
    return this.patterns.length === 0 ? [] : over(this.patterns);
  }

  /** Each device with its path as the server writes it. */
  async listWithPaths(options: CallOptions): Promise<ListedDevice[]> {
    if (this.patterns.length === 0) return [];
    const passes = conditionTest<KeyValues>(this.condition, (key) => (keys) => keyCell(keys, key.index));
    const devices: ListedDevice[] = [];
    for await (const { columns } of readBlocks(
      this.model.executor,
      this.listing,
      options,
      () => (block) => block,
    )) {
      for (const path of columns[0]!.values as string[]) {
        const keys = keysOfPath(this.model, path);
        if (passes(keys)) devices.push({ keys, path });
      }
    }
    return devices;
  }

  async list(options: CallOptions): Promise<KeyValues[]> {
    return (await this.listWithPaths(options)).map(({ keys }) => keys);
  }

  /** The paths for each statement. No device is in two of them. */
  async pathLists(
    options: CallOptions,
    perStatement = MAX_PATTERNS,
  ): Promise<readonly (readonly string[])[]> {
    if (!this.listed) return this.patterns.length === 0 ? [] : [this.patterns];
    this.paths ??= (await this.list(options)).map((keys) => devicePath(this.model, keys)).sort();
    return inSlices(this.paths, Math.min(perStatement, this.paths.length || 1));
  }

  /** Reads all the devices, in ever smaller parts while the server finds a statement too large. */
  async *readInParts<B>(
    options: CallOptions,
    read: (paths: readonly string[]) => AsyncIterable<B>,
    pathLists?: readonly (readonly string[])[],
  ): AsyncGenerator<B> {
    const inParts = (paths: readonly string[]): AsyncIterable<B> =>
      orIfTooLarge(read(paths), (refusal) => {
        if (!this.listed && this.pinned.includes(undefined)) {
          this.listFirst();
          return this.readInParts(options, read);
        }
        if (paths.length === 1) throw refusal;
        return eachOf(inSlices(paths, Math.ceil(paths.length / 8)));
      });
    async function* eachOf(lists: readonly (readonly string[])[]): AsyncGenerator<B> {
      for (const paths of lists) yield* inParts(paths);
    }
    yield* eachOf(pathLists ?? (await this.pathLists(options)));
  }
}
