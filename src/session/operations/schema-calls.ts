import * as rpc from '../../../thrift/stubs.generated.js';
import { INT64_MIN, type TSDataType } from '../../core/data/data-type.js';
import type { CompressionType, TSEncoding } from '../../core/data/encoding.js';
import {
  checkedWrite,
  checkText,
  compressorOf,
  dataTypeOf,
  encodingOf,
  int64Of,
  listOf,
  namesOf,
  refuse,
  textMapOf,
  type Int64,
  type TextMap,
} from '../input/arguments.js';
import { CallGroup } from './call-group.js';
import { queryRows, runChange } from '../calls/run-call.js';
import { pathSql } from '../input/sql-names.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';

type Optional<T> = T | null | undefined;
type Like = readonly [string, number];

function storageLists(
  like: Like,
  dataTypes: unknown,
  encodings: unknown,
  compressors: unknown,
): Pick<rpc.MultiSeriesRequest, 'dataTypes' | 'encodings' | 'compressors'> {
  return {
    dataTypes: listOf(dataTypes, 'dataTypes', dataTypeOf, like).map((type) => type.id),
    encodings: listOf(encodings, 'encodings', encodingOf, like),
    compressors: listOf(compressors, 'compressors', compressorOf, like),
  };
}

function mapsOf(maps: unknown, argument: string, like: Like): Map<string, string>[] | undefined {
  return maps === null || maps === undefined ? undefined : listOf(maps, argument, textMapOf, like);
}

/** A list on the wire cannot hold a null, and the server refuses an empty alias. */
function aliasesOf(aliases: unknown, like: Like): string[] | undefined {
  if (aliases === null || aliases === undefined) return undefined;
  const given = listOf(aliases, 'measurementAliasList', (alias, at) => checkText(alias ?? '', at), like);
  if (given.every((alias) => alias === '')) return undefined;
  return given.includes('')
    ? refuse('measurementAliasList', 'give every series an alias, or make two calls')
    : given;
}

/** Databases and timeseries of the tree model. Paths are as in SQL, with backticks where it needs them. */
export abstract class SchemaCalls extends CallGroup {
  /** Creates a database. Fails with status 501 if it exists. */
  createDatabase(database: string): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'createDatabase', rpc.setStorageGroup, {
        storageGroup: checkText(database, 'database'),
      }),
    );
  }

  /** Deletes a database with all its data. */
  deleteDatabase(database: string): Promise<void> {
    return checkedWrite(() => this.deleteDatabases([checkText(database, 'database')]));
  }

  /** Deletes databases with all their data. Fails with status 508 only if none of them exists. */
  deleteDatabases(databases: readonly string[]): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'deleteDatabases', rpc.deleteStorageGroups, {
        storageGroup: namesOf(databases, 'databases'),
      }),
    );
  }

  /** The older name of {@link createDatabase}. */
  setStorageGroup(storageGroup: string): Promise<void> {
    return this.createDatabase(storageGroup);
  }

  /** The older name of {@link deleteDatabase}. */
  deleteStorageGroup(storageGroup: string): Promise<void> {
    return this.deleteDatabase(storageGroup);
  }

  /** The older name of {@link deleteDatabases}. */
  deleteStorageGroups(storageGroups: readonly string[]): Promise<void> {
    return this.deleteDatabases(storageGroups);
  }

  /** Creates one timeseries. Fails with status 503 if it exists. */
  createTimeseries(
    path: string,
    dataType: TSDataType,
    encoding: TSEncoding,
    compressor: CompressionType,
    props?: Optional<TextMap>,
    tags?: Optional<TextMap>,
    attributes?: Optional<TextMap>,
    measurementAlias?: Optional<string>,
  ): Promise<void> {
    return checkedWrite(() =>
      runChange(
        this.runner,
        'createTimeseries',
        rpc.createTimeseries,
        {
          path: checkText(path, 'path'),
          dataType: dataTypeOf(dataType, 'dataType').id,
          encoding: encodingOf(encoding, 'encoding'),
          compressor: compressorOf(compressor, 'compressor'),
          props: textMapOf(props, 'props'),
          tags: textMapOf(tags, 'tags'),
          attributes: textMapOf(attributes, 'attributes'),
          measurementAlias: checkText(measurementAlias ?? '', 'measurementAlias') || undefined,
        },
        { types: [dataType] },
      ),
    );
  }

  /** Creates several timeseries. If some exist the others are still created, and the outcome is `partial`. */
  createMultiTimeseries(
    paths: readonly string[],
    dataTypes: readonly TSDataType[],
    encodings: readonly TSEncoding[],
    compressors: readonly CompressionType[],
    propsList?: Optional<readonly Optional<TextMap>[]>,
    tagsList?: Optional<readonly Optional<TextMap>[]>,
    attributesList?: Optional<readonly Optional<TextMap>[]>,
    measurementAliasList?: Optional<readonly string[]>,
  ): Promise<void> {
    return checkedWrite(() => {
      const names = namesOf(paths, 'paths');
      const like = ['paths', names.length] as const;
      return runChange(
        this.runner,
        'createMultiTimeseries',
        rpc.createMultiTimeseries,
        {
          paths: names,
          ...storageLists(like, dataTypes, encodings, compressors),
          propsList: mapsOf(propsList, 'propsList', like),
          tagsList: mapsOf(tagsList, 'tagsList', like),
          attributesList: mapsOf(attributesList, 'attributesList', like),
          measurementAliasList: aliasesOf(measurementAliasList, like),
        },
        { types: Array.from(dataTypes) },
      );
    });
  }

  /** Creates series that share one device's times. If one of them exists, none is created. */
  createAlignedTimeseries(
    prefixPath: string,
    measurements: readonly string[],
    dataTypes: readonly TSDataType[],
    encodings: readonly TSEncoding[],
    compressors: readonly CompressionType[],
    measurementAliasList?: Optional<readonly string[]>,
    tagsList?: Optional<readonly Optional<TextMap>[]>,
    attributesList?: Optional<readonly Optional<TextMap>[]>,
  ): Promise<void> {
    return checkedWrite(() => {
      const names = namesOf(measurements, 'measurements');
      const like = ['measurements', names.length] as const;
      return runChange(
        this.runner,
        'createAlignedTimeseries',
        rpc.createAlignedTimeseries,
        {
          prefixPath: checkText(prefixPath, 'prefixPath'),
          measurements: names,
          ...storageLists(like, dataTypes, encodings, compressors),
          measurementAlias: aliasesOf(measurementAliasList, like),
          tagsList: mapsOf(tagsList, 'tagsList', like),
          attributesList: mapsOf(attributesList, 'attributesList', like),
        },
        { types: Array.from(dataTypes) },
      );
    });
  }

  /** Deletes timeseries with their data. Fails with status 508 only if nothing matches. */
  deleteTimeseries(paths: string | readonly string[]): Promise<void> {
    return checkedWrite(() =>
      runChange(this.runner, 'deleteTimeseries', rpc.deleteTimeseries, { path: namesOf(paths, 'paths') }),
    );
  }

  /** Whether a timeseries that this user may read has this path, or matches this pattern. */
  async checkTimeseriesExists(path: string): Promise<boolean> {
    const { rows } = await queryRows(this.runner, `SHOW TIMESERIES ${pathSql(path, 'path')} LIMIT 1`);
    return rows.length > 0;
  }

  /** Deletes the points of these series up to `endTime`, or from `startTime` to `endTime`. Both are included. */
  deleteData(
    paths: string | readonly string[],
    ...range: [endTime: Int64] | [startTime: Int64, endTime: Int64]
  ): Promise<void> {
    return checkedWrite(() => {
      const startTime = range.length > 1 ? int64Of(range[0], 'startTime') : INT64_MIN;
      const endTime = int64Of(range[range.length > 1 ? 1 : 0], 'endTime');
      if (startTime > endTime) refuse('startTime', 'it is later than endTime');
      const request = { paths: namesOf(paths, 'paths'), startTime, endTime };
      return runChange(this.runner, 'deleteData', rpc.deleteData, request, { repeatable: true });
    });
  }
}

refuseSurplusArguments(SchemaCalls, 'reject', { deleteData: 3 });
