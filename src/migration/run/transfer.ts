import { setTimeout as sleep } from 'node:timers/promises';
import { untilAborted } from '../../core/async/abort.js';
import { NANOS_PER_TICK } from '../../core/data/precision.js';
import { MigrationError } from '../../core/errors.js';
import { dialectOf } from '../../dialect/dialect.js';
import { migrationDialectOf, placeOf } from '../../dialect/migration/migration-dialects.js';
import type { KeyValues, ModelDefinition } from '../../model/declare/definition.js';
import type { MigrationContext } from '../context.js';
import type { KeySource } from '../file/steps.js';
import type { MigrateSettings } from '../options.js';
import { Held, type Piece, RowCopy } from './row-copy.js';
import { StoredRows } from './stored-rows.js';

/** Comparisons that may find new rows before the writers are taken to be still at work. */
const MAX_COMPARISONS = 3;
/** A row this close to its TTL may expire between two reads. It is copied, but not missed. */
const EXPIRY_MARGIN = 60_000;

/** Which rows go where. */
export interface Route {
  readonly source: ModelDefinition;
  readonly target: ModelDefinition;
  /** One for each key of the target. */
  readonly keys: readonly KeySource[];
  /** The source's stored names, by the target's. */
  readonly fields: ReadonlyMap<string, string>;
  /** Whether the two are single fields of one model. */
  readonly valuesOnly: boolean;
  /** The shorter TTL of the two places, in milliseconds. */
  readonly ttl: number | null;
}

function countRows({ runs }: Piece, test: (row: number) => boolean): number {
  let count = 0;
  for (const { from, to } of runs) for (let row = from; row < to; row++) if (test(row)) count++;
  return count;
}

function keyMapping({ source, keys }: Route): (keys: KeyValues) => KeyValues {
  const positions = keys.map((key) =>
    'from' in key ? source.keys.findIndex(({ property }) => property === key.from) : -1,
  );
  return (values) =>
    keys.map((key, at) => ('value' in key ? key.value : values[positions[at]!])) as KeyValues;
}

async function open(context: MigrationContext, route: Route): Promise<{ rows: StoredRows; copy: RowCopy }> {
  const { source, target, valuesOnly } = route;
  const position = ({ fields }: ModelDefinition, name: string): number =>
    fields.findIndex((field) => field.name === name);
  const pairs = [...route.fields]
    .map(([to, from]) => ({ source: position(source, from), target: position(target, to) }))
    .filter((pair) => target.fields[pair.target]!.role === 'field');
  const rows = await StoredRows.open(context, source, valuesOnly);
  const keepsEmptyRows = !valuesOnly && dialectOf(source).writes.keysAreColumns;
  return {
    rows,
    copy: new RowCopy(
      rows,
      await StoredRows.open(context, target, valuesOnly),
      keyMapping(route),
      pairs,
      keepsEmptyRows,
    ),
  };
}

/** Resolves to the number of devices that the target did not have as they are. */
async function copyDevices({ executorFor }: MigrationContext, route: Route): Promise<number> {
  const { source, target } = route;
  const targetKeys = keyMapping(route);
  const renamed = <T>(values: ReadonlyMap<string, T>): ReadonlyMap<string, T> =>
    values.size === 0
      ? values
      : new Map(
          [...route.fields].flatMap(([to, from]) => (values.has(from) ? [[to, values.get(from)!]] : [])),
        );
  const devices = (
    await migrationDialectOf(source).readDevices(executorFor(source.storage.kind), source)
  ).map(({ keys, attributes, labels }) => ({
    keys: targetKeys(keys),
    attributes: renamed(attributes),
    labels: renamed(labels),
  }));
  return migrationDialectOf(target).writeDevices(executorFor(target.storage.kind), target, devices);
}

/** How many rows a transfer would overwrite with other values. It writes nothing. */
export async function countOverwrites(context: MigrationContext, route: Route): Promise<number> {
  let count = 0;
  for await (const piece of (await open(context, route)).copy.compare())
    count += countRows(piece, (row) => piece.held[row] === Held.Different);
  return count;
}

/**
 * Copies until a comparison finds every value of the source in the target, and the server then counts as many rows
 * as were compared. Only after that may the source be removed. The source wins where the two differ.
 */
export async function transfer(
  context: MigrationContext,
  route: Route,
  settings: MigrateSettings,
): Promise<void> {
  const { ttl } = route;
  const { rows, copy } = await open(context, route);
  const ticks = (millis: number): bigint =>
    (BigInt(millis) * NANOS_PER_TICK.ms) / NANOS_PER_TICK[rows.model.precision];
  /** Tests whether a row is younger than a time; without one, every row is. */
  const since = ({ batch }: Piece, millis: number | null): ((row: number) => boolean) => {
    const bound = millis === null ? null : ticks(millis);
    return (row) => bound === null || batch.times[row]! >= bound;
  };
  const totalRows = await rows.count();

  for (let round = 0; round <= MAX_COMPARISONS; round++) {
    const message = `${round === 0 ? 'Copying' : 'Comparing'} the rows of ${placeOf(route.source)}`;
    // Older rows expire as the round goes on, so the counts leave them out.
    const countFrom = ttl === null ? null : Date.now() - Math.floor(ttl / 2);
    let [differences, done, counted] = [await copyDevices(context, route), 0, 0];
    for await (const piece of copy.compare()) {
      await copy.write(piece);
      const lasts = since(
        piece,
        ttl === null ? null : Date.now() - ttl + Math.min(EXPIRY_MARGIN, Math.floor(ttl / 2)),
      );
      differences += countRows(piece, (row) => piece.held[row] !== Held.Equal && lasts(row));
      counted += countRows(piece, since(piece, countFrom));
      done += countRows(piece, () => true);
      settings.onProgress({ message, rows: done, totalRows });
    }
    const isVerified = differences === 0 && (round > 0 || done === 0);
    if (isVerified && counted === (await rows.count(countFrom === null ? null : new Date(countFrom)))) return;
    await untilAborted(sleep(settings.quietPeriod), settings.signal);
  }
  throw new MigrationError(
    'MIGRATION_FAILED',
    `${placeOf(route.source)} still differs from its copy after ${MAX_COMPARISONS} comparisons, so it was not removed. ` +
      'Stop the programs that write to it. If none does, check that the new encodings are lossless.',
  );
}
