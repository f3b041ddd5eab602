import { fileURLToPath } from 'node:url';
import { type Duration, timerMillis } from '../core/data/duration.js';
import { ArgumentError } from '../core/errors.js';
import { describeValue } from '../core/input/describe-value.js';
import { checkOptions } from '../core/input/options.js';
import type { CallOptions } from '../session/executor.js';
import type { MigrationProgress } from './context.js';
import { DEFAULT_DIRECTORY } from './file/directory.js';

/** Options of `db.schema.migrationStatus()`. */
export interface MigrationStatusOptions {
  /** Where the migration files are, as a path or a `file:` URL. @default 'migrations', in the working directory */
  directory?: string | URL;
}

/** Options of `db.schema.migrate()`. After an abort, the next run goes on from the same step. */
export interface MigrateOptions extends MigrationStatusOptions, CallOptions {
  /** Hears of each step, and of the rows as they move. @default nothing is reported */
  onProgress?: (progress: MigrationProgress) => void;
  /** Longest wait for another runner that is alive. @default '1h' */
  lockTimeout?: Duration;
  /** How long this runner may be silent before another takes over. Shorter risks losing the lock in a pause. @default '15s' */
  lockLease?: Duration;
  /** How long copied rows must stay unchanged before the originals are removed. Longer notices slower writers. @default '2s' */
  quietPeriod?: Duration;
}

/** Checked options, with times in milliseconds. */
export interface MigrateSettings extends CallOptions {
  readonly directory: string;
  readonly onProgress: (progress: MigrationProgress) => void;
  readonly lockTimeout: number;
  readonly lockLease: number;
  readonly quietPeriod: number;
}

const MIN_LEASE = 100;

export function directoryOption(directory: unknown = DEFAULT_DIRECTORY, where: string): string {
  if (directory instanceof URL && directory.protocol === 'file:') return fileURLToPath(directory);
  if (typeof directory === 'string' && directory !== '') return directory;
  throw new ArgumentError(
    `${where}: directory must be a path or a file: URL, got ${describeValue(directory)}.`,
  );
}

export function migrateSettings(options: unknown, where: string): MigrateSettings {
  const known = ['directory', 'onProgress', 'lockTimeout', 'lockLease', 'quietPeriod', 'signal'];
  const given: MigrateOptions = checkOptions(options, known, where);
  const { onProgress = () => {}, lockTimeout = '1h', lockLease = '15s', quietPeriod = '2s' } = given;
  if (typeof onProgress !== 'function') throw new ArgumentError(`${where}: onProgress must be a function.`);
  const lease = Math.ceil(timerMillis(lockLease, 'lockLease'));
  if (lease < MIN_LEASE) throw new ArgumentError(`${where}: lockLease must be at least ${MIN_LEASE}ms.`);
  return {
    directory: directoryOption(given.directory, where),
    onProgress,
    lockTimeout: timerMillis(lockTimeout, 'lockTimeout'),
    lockLease: lease,
    quietPeriod: timerMillis(quietPeriod, 'quietPeriod'),
    signal: given.signal ?? undefined,
  };
}
