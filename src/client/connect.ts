import { TSDataType } from '../core/data/data-type.js';
import { ArgumentError, ModelError } from '../core/errors.js';
import { defaultLogger } from '../core/logger.js';
import { checkArgumentCount, checkOptions } from '../core/input/options.js';
import { PendingWork } from '../core/async/pending-work.js';
import { NANOS_PER_TICK } from '../core/data/precision.js';
import { requireTypes } from '../core/server/versions.js';
import { refuseClashingModels } from '../dialect/clashing-models.js';
import { type Dialect, DIALECTS, dialectOf, loginDialect } from '../dialect/dialect.js';
import { inNamespace } from '../dialect/namespace.js';
import { type ResolvedModel, resolveModel, withCodec } from '../model/resolve-model.js';
import { zoneNamed } from '../query/time/zone.js';
import type { ServerInfo } from '../session/executor.js';
import { Client } from './client.js';
import { CONNECT_OPTIONS, type ConnectOptions } from './connect-options.js';
import { Pools } from './pools.js';
import { guardPrecision } from './precision-guard.js';

function resolveModels(sources: ConnectOptions['models'] = []): ResolvedModel[] {
  if (!Array.isArray(sources)) throw new ModelError('models must be a list, such as [Turbine].');
  const byClass = new Map(sources.map(resolveModel).map((model) => [model.target, model]));
  const models = [...byClass.values()];
  refuseClashingModels(models.map(({ definition }) => definition));
  return models;
}

function checkZone(zone: string): void {
  try {
    zoneNamed(zone);
  } catch (error) {
    throw new ArgumentError(`zone: ${(error as Error).message}`);
  }
}

/**
 * Checks the models, logs in, and gives the client. A bad model fails before anything is sent.
 * @example
 * ```ts
 * const db = await connect({ url: 'iotdb://root:root@127.0.0.1:6667', models: [Turbine] });
 * ```
 */
export async function connect(options: ConnectOptions = {}): Promise<Client> {
  checkArgumentCount(arguments, 1, 'connect');
  checkOptions(options, CONNECT_OPTIONS, 'connect');
  const { precision: assumed, zone, logger = defaultLogger, telemetry } = options;
  if (assumed !== undefined && !Object.hasOwn(NANOS_PER_TICK, assumed)) {
    throw new ArgumentError("precision must be 'ms', 'us' or 'ns'.");
  }
  if (zone !== undefined) checkZone(zone);
  const resolved = resolveModels(options.models);
  const pools = new Pools(options);
  try {
    for (const { definition } of resolved) {
      for (const warning of dialectOf(definition).locations.warnings(definition))
        logger.warn({ model: definition.name }, warning);
    }
    const checkServer = (info: ServerInfo): ServerInfo => {
      for (const { definition } of resolved) {
        requireTypes(
          info.version,
          definition.fields.map(({ type }) => TSDataType[type]),
          `the server of ${definition.name}`,
        );
      }
      return info;
    };
    const executorOf = ({ kind }: Dialect): ReturnType<Pools['executor']> =>
      assumed ? guardPrecision(pools.executor(kind), assumed, checkServer) : pools.executor(kind);
    const executors = { tree: executorOf(DIALECTS.tree), table: executorOf(DIALECTS.table) };
    const { kind } = loginDialect(resolved.map(({ definition }) => definition));
    const { precision, maxFrameSize, version } = assumed
      ? { precision: assumed, maxFrameSize: pools.maxFrameSize, version: undefined }
      : checkServer(await executors[kind].serverInfo());

    const work = new PendingWork();
    const models = resolved.map((model) => {
      const definition = inNamespace(model.definition, pools.namespace);
      const dialect = dialectOf(definition);
      return {
        ...withCodec({ ...model, definition }, precision),
        dialect,
        executor: executors[dialect.kind],
        version,
        zone,
        logger,
        work,
      };
    });
    if (!assumed) await Promise.all(models.map((model) => model.dialect.reads.prepare(model)));
    return new Client({ pools, executors, kind, models, maxFrameSize, zone, logger, telemetry, work });
  } catch (error) {
    await pools.close();
    throw error;
  }
}
