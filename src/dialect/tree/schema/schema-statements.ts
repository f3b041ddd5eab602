import { DATA_TYPES } from '../../../core/data/data-type.js';
import { formatDuration } from '../../../core/data/duration.js';
import { type CompressorName, DEFAULT_COMPRESSOR, type EncodingName } from '../../../core/data/encoding.js';
import { joinPath, quoteNode } from '../../../core/path.js';
import type { FieldDefinition, ModelDefinition, TreeStorage } from '../../../model/declare/definition.js';
import type { ColumnSet, SchemaStep, StoredColumn } from '../../contract/schema-dialect.js';
import { holdsLabels, labelClauses } from './series-labels.js';

/** A path as a person would write it. */
export function shownNodes(nodes: readonly string[]): string {
  return nodes
    .map((node) => (/^[A-Za-z_]\w*$/.test(node) ? node : `\`${node.replaceAll('`', '``')}\``))
    .join('.');
}

/** The first few by name, and the rest by number. */
export function shownDevices(devices: readonly { readonly nodes: readonly string[] }[]): string {
  const named = devices.slice(0, 3).map(({ nodes }) => shownNodes(nodes));
  const others = devices.length - named.length;
  return named.join(', ') + (others > 0 ? ` and ${others} more` : '');
}

/** Never left to the server, whose own default encoding may be set to a lossy one. */
export function compressionOf(field: FieldDefinition): {
  encoding: EncodingName;
  compressor: CompressorName;
} {
  return {
    encoding: field.encoding ?? DATA_TYPES[field.type].encodings[0],
    compressor: field.compressor ?? DEFAULT_COMPRESSOR,
  };
}

function measurement(field: FieldDefinition): string {
  const alias = field.alias === null ? '' : ` (${quoteNode(field.alias)})`;
  const { encoding, compressor } = compressionOf(field);
  const options = `encoding=${encoding} compressor=${compressor}`;
  return `${quoteNode(field.name)}${alias} ${field.type} ${options}${labelClauses(field)}`;
}

function measurements(fields: readonly FieldDefinition[]): string {
  return `(${fields.map(measurement).join(', ')})`;
}

export function createDatabase({ database }: TreeStorage): SchemaStep {
  const target = `database ${shownNodes(database)}`;
  const statements = [`CREATE DATABASE ${joinPath(database)}`];
  return { kind: 'create-database', target, description: `Create ${target}`, statements };
}

export function createTemplate({ storage, fields }: ModelDefinition, template: string): SchemaStep {
  const { aligned } = storage as TreeStorage;
  return {
    kind: 'create-template',
    target: `template ${template}`,
    description: `Create ${aligned ? 'aligned ' : ''}template ${template} (${fields.map(({ name }) => name).join(', ')})`,
    statements: [
      `CREATE DEVICE TEMPLATE ${quoteNode(template)} ${aligned ? 'ALIGNED ' : ''}${measurements(fields)}`,
    ],
  };
}

export function setTemplate({ path }: TreeStorage, template: string): SchemaStep {
  return {
    kind: 'set-template',
    target: shownNodes(path),
    description: `Set template ${template} on ${shownNodes(path)}`,
    statements: [`SET DEVICE TEMPLATE ${quoteNode(template)} TO ${joinPath(path)}`],
  };
}

export function setTtl({ storage, keys }: ModelDefinition, ttl: number): SchemaStep {
  const { path } = storage as TreeStorage;
  const below = keys.length > 0 ? '.**' : '';
  const target = shownNodes(path) + below;
  return {
    kind: 'set-ttl',
    target,
    description: `Set the TTL of ${target} to ${formatDuration(ttl)}`,
    statements: [`SET TTL TO ${joinPath(path)}${below} ${ttl}`],
  };
}

/** Extends the model's template, or one plain device. */
export function addFields(
  { sqlName, aligned }: Pick<ColumnSet, 'sqlName' | 'aligned'>,
  fields: readonly FieldDefinition[],
): string[] {
  if (aligned === undefined) return [`ALTER DEVICE TEMPLATE ${sqlName} ADD ${measurements(fields)}`];
  if (aligned) return [`CREATE ALIGNED TIMESERIES ${sqlName} ${measurements(fields)}`];
  return fields.map((field) => `CREATE TIMESERIES ${sqlName}.${measurement(field)}`);
}

export function relabel({ sqlName }: ColumnSet, stored: StoredColumn, field: FieldDefinition): string[] {
  const alias =
    field.alias === null || field.alias === stored.alias ? '' : ` ALIAS=${quoteNode(field.alias)}`;
  const labelled = holdsLabels(stored.tags, field.tags) && holdsLabels(stored.attributes, field.attributes);
  if (alias === '' && labelled) return [];
  return [`ALTER TIMESERIES ${sqlName}.${quoteNode(field.name)} UPSERT${alias}${labelClauses(field)}`];
}
