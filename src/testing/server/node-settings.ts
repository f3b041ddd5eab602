import { LOOPBACK, portSettings } from './ports.js';
import type { ServerPlan } from '../server-options.js';

export type Settings = ServerPlan['settings'];

/** Every database has buffers of its own; at their stock sizes a dozen use up the direct memory. */
const LIGHT: Settings = {
  wal_buffer_size_in_byte: 2 ** 20,
  schema_region_ratis_log_appender_buffer_size_max: 4 * 2 ** 20,
  schema_region_group_extension_policy: 'CUSTOM',
  data_region_group_extension_policy: 'CUSTOM',
  default_schema_region_group_num_per_database: 1,
  default_data_region_group_num_per_database: 1,
};

/** Three data regions for each database, so that every node leads one. */
const CLUSTER: Settings = {
  schema_replication_factor: 3,
  data_replication_factor: 2,
  data_region_group_extension_policy: 'CUSTOM',
  default_data_region_group_num_per_database: 3,
};

export function clientPort(plan: ServerPlan, basePort: number, dataNode: number): number {
  return plan.port === undefined ? portSettings(basePort, dataNode).dn_rpc_port : plan.port + dataNode;
}

export function nodeSettings(plan: ServerPlan, basePort: number, dataNode: number): Settings {
  const ports = portSettings(basePort, dataNode);
  const seed = `${LOOPBACK}:${ports.cn_internal_port}`;
  return {
    cn_internal_address: LOOPBACK,
    dn_internal_address: LOOPBACK,
    dn_rpc_address: LOOPBACK,
    cn_seed_config_node: seed,
    dn_seed_config_node: seed,
    ...ports,
    dn_rpc_port: clientPort(plan, basePort, dataNode),
    dn_join_cluster_retry_interval_ms: 200,
    cn_metric_level: 'OFF',
    dn_metric_level: 'OFF',
    dn_thrift_max_frame_size: 64 * 2 ** 20,
    timestamp_precision: plan.precision,
    dn_rpc_thrift_compression_enable: plan.compact,
    wal_mode: plan.walMode,
    ...(plan.tuning === 'light' && LIGHT),
    ...(plan.nodes > 1 && CLUSTER),
    ...plan.settings,
  };
}

/** Java's properties format, in which `\uXXXX` keeps backslashes, line breaks and any script as text. */
export function propertiesFile(settings: Settings): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return Object.entries(settings)
    .map(([name, value]) => `${name}=${String(value).replace(/[^!-~]|\\/g, escape)}\n`)
    .join('');
}
