import { ServerError } from '../errors.js';

/**
 * The text of a crash inside the server, or a crash that does not give its cause. The JVM drops the text of an
 * exception that it throws often, and another part of the query may report the failure first.
 */
function crash(text: RegExp): RegExp {
  return new RegExp(`${text.source}|answered 301\\.$|aborted by internal error|queue has been destroyed`);
}

/** Every match on the server's messages. Each tells apart a cause that has no status of its own. */
export const SERVER_TEXT = {
  transient: new RegExp(
    [
      'fail to send plan node',
      "(?:can't|cannot|fail(?:ed)? to) connect to",
      'connection (?:refused|reset)',
      'no available \\w*region',
      'failed to get replicaset',
      'is not (?:the )?(?:leader|ready)',
      'not ?leader',
      'system (?:is )?read-?only',
      'system rejected over',
      'consensus group \\S+ (?:doesn.t|does not) exist',
    ].join('|'),
    'i',
  ),
  adminOnly: /only the admin/i,
  /** The second is what 2.0.7 says to a session whose database was dropped. */
  noDatabase: /Unknown database|database is not specified/,
  noTemplate: /Template .* does not exist/s,
  templateNotSet: /has not been set any template/,
  noSeries: /Path \[.*\] does not exist/s,
  noSeriesInTemplate: /doesn't represent a measurement/,
  wrongAlignment: /aligned/i,
  /** With `SchemaError`, proof that a row can never be stored. */
  wrongValueType: /data type of .{1,1000} is not consistent|incompatible data type/i,
  /** With `SemanticError`, proof that a row can never be stored. */
  wrongTimeOrType: /timestamp precision|incompatible data type/i,
  /** 1.3 has no status of its own for this. */
  noQueryMemory: /There is not? enough memory/,
  /** The refused statement needs less than 40 MB, as one sort does, so others hold the memory. They keep it for a second after they end. */
  queryMemoryTaken: /(?:for current fragment instance|for this context in total) is [1-3]?\d{1,7}B/,
  /** Counters in the report of `EXPLAIN ANALYZE VERBOSE`, which leaves out those that are 0. */
  readFromMemory: /loadTimeSeriesMetadata\w*Mem\w*Count: [1-9]/,
  readFromFiles: /loadTimeSeriesMetadata\w*Disk\w*Count: [1-9]/,
  /** quirk:table-sum-many-groups */
  tooManyGroups: crash(/BigArrays\.segment/),
  /** quirk:template-split-device */
  splitDevice: crash(/getDeviceToMeasurementIndexesMap/),
  /** quirk:split-device-merge */
  failedMerge: crash(/out of bounds for length|Wrong inputDataTypes size/),
} as const;

/** Whether this is an error of the server's whose message has that text. */
export function serverSays(error: unknown, text: keyof typeof SERVER_TEXT): boolean {
  return error instanceof ServerError && SERVER_TEXT[text].test(error.message);
}
