export type { MigrationProgress } from './context.js';
export type { MigrateResult } from './migrate.js';
export type { MigrateOptions, MigrationStatusOptions } from './options.js';
export type { MigrationEntry, MigrationState, MigrationStatus } from './status.js';
