import * as rpc from '../../../thrift/stubs.generated.js';
import { expected, INT64_MIN } from '../../core/data/data-type.js';
import { isFarTime } from '../../core/data/far-time.js';
import { checkText, int64Of, listOf, memberOf, namesOf, refuse, type Int64 } from '../input/arguments.js';
import { CallGroup } from './call-group.js';
import { dataSetOf, type SessionDataSet } from './data-set.js';
import type { CallRunner } from '../calls/call-runner.js';
import { runQuery, runStatement, serverInfo } from '../calls/run-call.js';
import { pathSql } from '../input/sql-names.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';

/** What `executeAggregationQuery` can compute. The values are IoTDB's. */
export enum Aggregation {
  COUNT = 0,
  AVG = 1,
  SUM = 2,
  FIRST_VALUE = 3,
  LAST_VALUE = 4,
  MAX_TIME = 5,
  MIN_TIME = 6,
  MAX_VALUE = 7,
  MIN_VALUE = 8,
  EXTREME = 9,
  TIME_DURATION = 11,
  MODE = 12,
  STDDEV = 14,
  STDDEV_POP = 15,
  STDDEV_SAMP = 16,
  VARIANCE = 17,
  VAR_POP = 18,
  VAR_SAMP = 19,
}

const aggregationOf = memberOf(Aggregation, 'Aggregation');

function stepOf(value: unknown, argument: string): bigint {
  const step = int64Of(value, argument);
  return step > 0n ? step : refuse(argument, 'expected a length of time above 0');
}

async function select(runner: CallRunner, sql: string): Promise<SessionDataSet> {
  return dataSetOf(runner, await runStatement(runner, sql, { pins: true }));
}

function belowRoot(paths: readonly string[]): string[] {
  return paths.map((path, at) => pathSql(path, `paths[${at}]`).slice('root.'.length));
}

/**
 * For a range with a far end such as Java's `Long.MAX_VALUE`, a SQL filter that leaves that end open.
 * The native query calls must send both bounds, and would meet quirk:far-time.
 */
async function openRange(runner: CallRunner, start: bigint, end: bigint): Promise<string | undefined> {
  if (!isFarTime(start, 'ms') && !isFarTime(end, 'ms')) return undefined;
  const { precision } = await serverInfo(runner);
  const openStart = start < 0n && isFarTime(start, precision);
  const openEnd = end > 0n && isFarTime(end, precision);
  if (openStart) return openEnd ? '' : ` WHERE time < ${end}`;
  if (openEnd) return ` WHERE time >= ${start}`;
  return isFarTime(start, precision) || isFarTime(end, precision)
    ? refuse('startTime', 'it is later than endTime')
    : undefined;
}

/** The queries that have a call of their own. Times are in the server's precision. */
export abstract class QueryCalls extends CallGroup {
  /** The points of these series from `startTime` up to, and not including, `endTime`. */
  async executeRawDataQuery(
    paths: readonly string[],
    startTime: Int64,
    endTime: Int64,
  ): Promise<SessionDataSet> {
    const fields = {
      paths: namesOf(paths, 'paths'),
      startTime: int64Of(startTime, 'startTime'),
      endTime: int64Of(endTime, 'endTime'),
    };
    const where = await openRange(this.runner, fields.startTime, fields.endTime);
    if (where !== undefined)
      return select(this.runner, `SELECT ${belowRoot(fields.paths).join()} FROM root${where}`);
    return dataSetOf(
      this.runner,
      await runQuery(this.runner, 'executeRawDataQuery', rpc.executeRawDataQueryV2, fields),
    );
  }

  /** The newest point of each series, if it is at `lastTime` or later. The server gives the values as text. */
  async executeLastDataQuery(paths: readonly string[], lastTime: Int64 = INT64_MIN): Promise<SessionDataSet> {
    const fields = { paths: namesOf(paths, 'paths'), time: int64Of(lastTime, 'lastTime') };
    return dataSetOf(
      this.runner,
      await runQuery(this.runner, 'executeLastDataQuery', rpc.executeLastDataQueryV2, fields),
    );
  }

  /**
   * The newest point of some series of one device, from its leader's cache. `isLegalPathNodes` spares the
   * server its check of the names. A wrong `db` gives no rows.
   */
  async executeLastDataQueryForOneDevice(
    db: string,
    device: string,
    sensors: readonly string[],
    isLegalPathNodes = false,
  ): Promise<SessionDataSet> {
    if (typeof isLegalPathNodes !== 'boolean')
      refuse('isLegalPathNodes', expected('a boolean', isLegalPathNodes));
    const fields = {
      db: checkText(db, 'db'),
      deviceId: checkText(device, 'device'),
      sensors: namesOf(sensors, 'sensors'),
      // quirk:last-query-backticks
      legalPathNodes: isLegalPathNodes && !device.includes('`'),
    };
    const method = rpc.executeFastLastDataQueryForOneDeviceV2;
    return dataSetOf(
      this.runner,
      await runQuery(this.runner, 'executeLastDataQueryForOneDevice', method, fields, device),
    );
  }

  /**
   * Computes each aggregation over the path at the same position: over all time, over `[startTime, endTime)`,
   * or over windows of `interval` that start every `slidingStep`.
   */
  async executeAggregationQuery(
    paths: readonly string[],
    aggregations: readonly Aggregation[],
    ...range: [] | [startTime: Int64, endTime: Int64, interval?: Int64, slidingStep?: Int64]
  ): Promise<SessionDataSet> {
    const [startTime, endTime, interval, slidingStep] = range;
    const names = namesOf(paths, 'paths');
    const windowed = interval !== undefined || slidingStep !== undefined;
    const fields = {
      paths: names,
      aggregations: listOf(aggregations, 'aggregations', aggregationOf, ['paths', names.length]),
      ...(range.length > 0 && {
        startTime: int64Of(startTime, 'startTime'),
        endTime: int64Of(endTime, 'endTime'),
      }),
      ...(windowed && {
        interval: stepOf(interval, 'interval'),
        slidingStep: stepOf(slidingStep ?? interval, 'slidingStep'),
      }),
    };
    const where = await openRange(this.runner, fields.startTime ?? 0n, fields.endTime ?? 0n);
    if (where !== undefined) {
      if (windowed) refuse('interval', 'windows need a startTime and an endTime within 3,000 years of 1970');
      const terms = belowRoot(names).map((path, at) => `${Aggregation[fields.aggregations[at]!]}(${path})`);
      return select(this.runner, `SELECT ${terms.join()} FROM root${where}`);
    }
    return dataSetOf(
      this.runner,
      await runQuery(this.runner, 'executeAggregationQuery', rpc.executeAggregationQueryV2, fields),
    );
  }
}

refuseSurplusArguments(QueryCalls, 'reject', {
  executeLastDataQuery: 2,
  executeLastDataQueryForOneDevice: 4,
  executeAggregationQuery: 6,
});
