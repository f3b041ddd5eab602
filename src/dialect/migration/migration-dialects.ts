import type { ModelDefinition, StorageKind } from '../../model/declare/definition.js';
import type { MigrationDialect } from '../contract/migration-dialect.js';
import { tableMigrations } from '../table/migration/migrations.js';
import { treeMigrations } from '../tree/migration/migrations.js';

const MIGRATION_DIALECTS: Readonly<Record<StorageKind, MigrationDialect>> = {
  tree: treeMigrations,
  table: tableMigrations,
};

export function migrationDialectOf(definition: ModelDefinition): MigrationDialect {
  return MIGRATION_DIALECTS[definition.storage.kind];
}

export function placeOf(definition: ModelDefinition): string {
  return migrationDialectOf(definition).placeOf(definition);
}
