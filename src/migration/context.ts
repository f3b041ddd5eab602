import type { Logger } from '../core/logger.js';
import type { StorageKind } from '../model/declare/definition.js';
import type { Executor } from '../session/executor.js';

/** The way to a server, and the namespace on it. */
export interface MigrationContext {
  readonly executorFor: (kind: StorageKind) => Executor;
  readonly namespace: string | undefined;
  readonly logger: Logger;
}

/** What a run of migrations is doing. */
export interface MigrationProgress {
  /** One line of text, such as the step that begins. */
  readonly message: string;
  /** While rows are copied or compared: how many so far. */
  readonly rows?: number;
  /** And how many there were at the start. */
  readonly totalRows?: number;
}
