import { ServerError } from '../errors.js';

/** What is known of a status. */
type Trait =
  | 'retryable' // the same call may succeed later
  | 'catch-all' // says neither the cause nor how far the work got; only the text does
  | 'refused-whole' // comes before the server touches any data
  | 'refused-by-region' // says nothing of the other regions that the request reached
  | 'bad-row' // proves that a row can never be stored
  | 'needs-operator'; // lasts until someone changes the schema or grants a privilege

const STATUSES = {
  Success: [200],
  ExecutionFailed: [301, 'catch-all'],
  Multiple: [302],
  Internal: [305, 'catch-all'],
  DispatchFailed: [306, 'retryable'],
  Redirect: [400], // stored, and next time try another node
  NoDatabase: [500, 'refused-whole', 'needs-operator'],
  SeriesExists: [503],
  AliasExists: [505],
  PathIsSeries: [506, 'bad-row'],
  SchemaError: [507, 'needs-operator'], // also a value of the wrong type
  NoSeries: [508, 'needs-operator'],
  IllegalPath: [509, 'refused-whole', 'bad-row'],
  TemplateActive: [515],
  TemplateConflict: [516, 'needs-operator'], // plain series and a template on one path
  TemplateInactive: [524],
  NoTable: [550, 'refused-whole', 'needs-operator'],
  ReadOnly: [600, 'retryable', 'refused-by-region'], // as when the disk is full or the node is stopping
  StorageStarting: [602, 'retryable'],
  WriteFailed: [605, 'retryable'],
  Overloaded: [606, 'retryable', 'refused-by-region'],
  OlderThanTtl: [607, 'bad-row'],
  WrongAlignment: [609, 'bad-row'],
  WalFailed: [610, 'retryable'],
  NoDiskSpace: [611, 'retryable'],
  WrongType: [614, 'bad-row'],
  WrongCategory: [615, 'refused-whole', 'needs-operator'],
  NoColumn: [616, 'refused-whole', 'needs-operator'],
  SyntaxError: [700, 'refused-whole'],
  SemanticError: [701, 'refused-whole', 'needs-operator'],
  NodeRequestTimedOut: [712, 'retryable'],
  NodeRequestFailed: [713, 'retryable'],
  NoSuchQuery: [714],
  TooManyQueries: [717, 'retryable'],
  NoQueryMemory: [719],
  NetworkPartition: [721, 'retryable'],
  FragmentStateUnknown: [722, 'retryable'],
  WrongLogin: [801],
  NotLoggedIn: [802, 'retryable', 'refused-whole'],
  NoPermission: [803, 'refused-whole', 'needs-operator'],
  PasswordExpired: [820],
  AccountLocked: [822],
  RegionNotCreated: [901, 'retryable'],
  ConsensusStarting: [904, 'retryable'],
  LeaderChanging: [905, 'retryable'],
  NoRegion: [906, 'retryable'],
  NoPartition: [907, 'retryable'],
  TooFewDataNodes: [1003, 'retryable'],
  DataNodeUnreachable: [1007, 'retryable'],
  ConfigNodeUnreachable: [1010, 'retryable'],
  NoReplica: [1012, 'retryable'],
  SyncConnectionFailed: [1103, 'retryable'],
  TooManyRequests: [1701, 'retryable'], // this and the next five are a user's throttle quota
  RequestBytesExceeded: [1702, 'retryable'],
  TooManyReads: [1703, 'retryable'],
  TooManyWrites: [1704, 'retryable'],
  WriteBytesExceeded: [1705, 'retryable'],
  ReadBytesExceeded: [1706, 'retryable'],
  QueryMemoryQuota: [1707],
  NoConsensusGroup: [2206, 'retryable'], // a region that is being created or removed
  ReadUnavailable: [2207, 'retryable'],
} satisfies Record<string, [code: number, ...traits: Trait[]]>;

/** The status codes that this package acts on. */
export const StatusCode = Object.fromEntries(
  Object.entries(STATUSES).map(([name, [code]]) => [name, code]),
) as Readonly<Record<keyof typeof STATUSES, number>>;

const TRAITS = new Map<number, Trait[]>(Object.values(STATUSES).map(([code, ...traits]) => [code, traits]));

export function statusIs(status: number, trait: Trait): boolean {
  return TRAITS.get(status)?.includes(trait) ?? false;
}

/** Whether the server refused with one of these, for the whole request or for a part of it. */
export function hasStatus(error: unknown, ...statuses: number[]): boolean {
  if (!(error instanceof ServerError)) return false;
  return [error, ...error.subStatuses].some(({ status }) => statuses.includes(status));
}

/** For `catch`: turns these refusals into `undefined`, and rethrows all else. */
export function tolerating(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasStatus(error, ...statuses)) throw error;
  };
}
