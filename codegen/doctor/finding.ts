/** One result of `iotdb-orm doctor`. */
export interface Finding {
  readonly topic: 'server' | 'models' | 'privileges' | 'settings' | 'nodes' | 'schema';
  /** A `problem` makes calls fail. A `warning` is a risk, or something that this user may not check. */
  readonly level: 'ok' | 'warning' | 'problem';
  readonly text: string;
  /** What to do about it. Present unless the level is `ok`. */
  readonly cure?: string;
}
