import type { Sample } from './clients/commands.js';

/** The median of one figure of `scenario/run`. A name without its ` x1` or ` x2` stands for the better of the two. */
export type Figures = (run: string, figure?: keyof Sample) => number;

/** One row of the table of targets. Its `measure` also tells, by what it asks for, which runs it needs. */
export interface Target {
  readonly job: string;
  readonly title: string;
  readonly measure: (of: Figures) => number;
  readonly unit: string;
  /** Without one, the figure is only reported. */
  readonly bound: readonly ['at least' | 'at most', number] | undefined;
}

function row(
  job: string,
  title: string,
  unit: string,
  bound: Target['bound'],
  measure: Target['measure'],
): Target {
  return { job, title, unit, bound, measure };
}

function speed(job: string, title: string, ours: string, theirs: string, least?: number): Target {
  return row(
    job,
    title,
    'x speed',
    least === undefined ? undefined : ['at least', least],
    (of) => of(theirs) / of(ours),
  );
}

function time(job: string, title: string, ours: string, base: string, most: number): Target {
  return row(job, title, 'x time', ['at most', most], (of) => of(ours) / of(base));
}

/** Our time on a hard case over that on plain rows, less the factor by which the server itself slows down. */
function cliff(job: string, title: string, kind: 'write' | 'read'): Target {
  const ours = kind === 'write' ? 'insert' : 'all';
  return row(job, `${title}: ${ours}, against plain rows`, 'x time', ['at most', 2], (of) => {
    const slowdown = (run: string): number => of(`${job} ${kind}/${run}`) / of(`${kind}/${run}`);
    return slowdown(ours) / Math.max(1, slowdown(kind === 'write' ? 'limit x2' : 'limit x1'));
  });
}

function cliffs(job: string, title: string): Target[] {
  return [cliff(job, title, 'write'), cliff(job, title, 'read')];
}

function streaming(direction: 'in' | 'out'): Target[] {
  const [half, whole] = [`stream ${direction}/half`, `stream ${direction}/whole`];
  return [
    row('stream', `Streaming ${direction}: peak resident`, 'MB', ['at most', 200], (of) =>
      of(whole, 'resident'),
    ),
    row(
      'stream',
      `Streaming ${direction}: time a row, against half as many`,
      'x time',
      ['at most', 1.2],
      (of) => {
        return of(whole) / (2 * of(half));
      },
    ),
  ];
}

function smallWrites(model: string, prefix: string): Target[] {
  const [single, handlers] = [`${prefix}single`, `${prefix}handlers`];
  return [
    speed('single', `${model}, one caller: against Java`, `${single}/insert`, `${single}/java`, 0.9),
    time(
      'handlers',
      `${model}, 200 handlers: against 200 rows a call`,
      `${handlers}/insert`,
      `${handlers}/slices`,
      2,
    ),
    speed(
      'handlers',
      `${model}, 200 handlers: against Java's pool`,
      `${handlers}/insert`,
      `${handlers}/java`,
      3,
    ),
  ];
}

export const TARGETS: readonly Target[] = [
  speed('insert', 'insert(array), against Java', 'write/insert', 'write/java', 1),
  time('insertColumns', 'insertColumns, against the limit', 'write/insertColumns', 'write/limit', 1.15),
  time('writer', 'writer.write, against insert(array)', 'write/writer', 'write/insert', 2),
  time('spool', 'writer.write with a spool, against insert(array)', 'write/spool', 'write/insert', 4),
  time('spool', 'The same, awaiting 100 writes together', 'write/spool in bursts', 'write/insert', 4),
  ...smallWrites('Tree', ''),
  speed('single', 'The limit in Node, one caller: against Java', 'single/limit', 'single/java'),
  ...smallWrites('Table', 'table '),
  speed('all', 'all(), against Java', 'read/all', 'read/java all'),
  speed('batches', 'batches(), against Java', 'read/batches', 'read/java batches'),
  speed('columns', 'columns(), against Java reading objects', 'read/columns', 'read/java all'),
  speed('columns', "columns(), against Python's data frame", 'read/columns', 'read/python'),
  ...streaming('in'),
  ...streaming('out'),
  row('insert', 'insert(array): event-loop delay, p99', 'ms', ['at most', 50], (of) =>
    of('write/insert', 'delay'),
  ),
  row('all', 'all(): event-loop delay, p99', 'ms', ['at most', 50], (of) => of('read/all', 'delay')),
  row('import', "import 'iotdb-orm'", 'ms', ['at most', 100], (of) => of('start/import')),
  speed('insert', 'Table insert(array), against Java', 'table write/insert', 'table write/java', 1),
  speed('table', 'Table all(), against Java', 'table read/all', 'table read/java all'),
  speed('table', 'Table batches(), against Java', 'table read/batches', 'table read/java batches'),
  speed(
    'table',
    'Table columns(), against Java reading objects',
    'table read/columns',
    'table read/java all',
  ),
  ...cliffs('date', 'Date times'),
  ...cliffs('text', 'Text-heavy rows'),
  ...cliffs('nulls', '30% nulls'),
  cliff('shuffled', 'Shuffled input', 'write'),
  ...cliffs('devices', '10 rows a device'),
  ...cliffs('wide', '500 fields'),
  time('generic', 'Generic codec: insert, against the compiled one', 'write/generic', 'write/insert', 2),
  time('generic', 'Generic codec: all, against the compiled one', 'read/generic', 'read/all', 2),
  row('soak', 'Soak: growth of the live heap', 'MB', ['at most', 5], (of) => of('soak/writer', 'growth')),
  // The pool of spare memory keeps up to 32 MB.
  row('soak', 'Soak: live buffers at their most', 'MB', ['at most', 48], (of) =>
    of('soak/writer', 'buffers'),
  ),
  row('soak', 'Soak: sockets, timers and queries after close()', 'left', ['at most', 0], (of) => {
    return of('soak/writer', 'leftovers');
  }),
];

/** With `--baseline`, these replace the targets above. */
export const BASELINE_TARGETS: readonly Target[] = [
  ...Object.entries({
    insert: ['write/insert', 'table write/insert'],
    nulls: ['nulls write/insert'],
    text: ['text write/insert'],
    shuffled: ['shuffled write/insert'],
    insertColumns: ['write/insertColumns'],
    writer: ['write/writer'],
    spool: ['write/spool'],
    single: ['single/insert'],
    handlers: ['handlers/insert', 'table handlers/insert'],
    all: ['read/all', 'table read/all'],
    batches: ['read/batches', 'table read/batches'],
    columns: ['read/columns', 'table read/columns'],
  }).flatMap(([job, runs]) =>
    runs.map((run) => time(job, `${run}, against the baseline`, run, `${run} baseline`, 1.1)),
  ),
  ...['stream in/whole', 'stream out/whole'].map((run) =>
    row('stream', `${run}: peak resident, against the baseline`, 'x size', ['at most', 1.1], (of) => {
      return of(run, 'resident') / of(`${run} baseline`, 'resident');
    }),
  ),
];

export function standsFor(name: string, run: string): boolean {
  return run === name || run.replace(/ x\d$/, '') === name;
}

/** Whether any of the targets asks for that `scenario/run`. */
export function isNeeded(targets: readonly Target[], run: string): boolean {
  const asked: string[] = [];
  for (const { measure } of targets) measure((name) => asked.push(name));
  return asked.some((name) => standsFor(name, run));
}
