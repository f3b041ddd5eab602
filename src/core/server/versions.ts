import { TSDataType } from '../data/data-type.js';
import { IoTDBError } from '../errors.js';

/** The builds that the whole suite has run on, as they name themselves, in the order of the marks in quirks.ts. */
export const TESTED_VERSIONS: readonly string[] = ['1.3.7-SNAPSHOT', '2.0.1-beta', '2.0.7-SNAPSHOT'];

/** What some supported versions lack, and the first release that has it. */
const FEATURES = {
  allTypes: ['A field of type TIMESTAMP, DATE, BLOB or STRING', '1.3.3', 'use INT64 or TEXT'],
  tables: ['The table model', '2.0.1', 'use the tree model'],
  tablePrivileges: ['A privilege on a table', '2.0.2', 'connect as root'],
} as const satisfies Record<string, readonly [name: string, since: string, otherwise: string]>;

export type Feature = keyof typeof FEATURES;

export function isTestedVersion(version: string): boolean {
  return TESTED_VERSIONS.includes(version);
}

/** A version that cannot be read is taken for a new one, and left to answer for itself. */
export function hasFeature(version: string, feature: Feature): boolean {
  const numbers = /^\d+(?:\.\d+)*/.exec(version)?.[0];
  return numbers === undefined || numbers.localeCompare(FEATURES[feature][1], 'en', { numeric: true }) >= 0;
}

/** `server` names it in the error. */
export function requireFeature(version: string, feature: Feature, server: string): void {
  if (hasFeature(version, feature)) return;
  const [name, since, otherwise] = FEATURES[feature];
  throw new IoTDBError(
    'UNSUPPORTED_SERVER',
    `${name} needs IoTDB ${since} or newer, and ${server} runs ${version}. Upgrade the server, or ${otherwise}.`,
  );
}

/** Refuses the data types that this version does not have. */
export function requireTypes(version: string, types: readonly TSDataType[], server: string): void {
  if (types.some((type) => type > TSDataType.TEXT)) requireFeature(version, 'allTypes', server);
}
