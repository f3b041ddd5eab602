import type { ClientName } from './client-process.js';
import { type Variant, WIDE_FIELDS, type Workload } from './clients/workload.js';

/** One client doing one task. */
export interface Run {
  readonly client: ClientName;
  readonly task: string;
  readonly connections: number;
  /** Takes a new process each time, for a figure that a process can give only once. */
  readonly fresh?: boolean;
  /** Takes only this many of the scenario's rows, the earliest. */
  readonly rows?: number;
}

/** Runs that take turns on one workload, in a database made for them. */
export interface Scenario extends Workload {
  readonly name: string;
  readonly kind: 'write' | 'read' | 'offline';
  /** Caps on the rounds, for scenarios that are long or that only look for cliffs. */
  readonly most?: { readonly rounds: number; readonly warmUps: number };
  readonly runs: Readonly<Record<string, Run>>;
}

const BRIEF = { rounds: 9, warmUps: 2 };
const ONCE = { rounds: 1, warmUps: 0 };

const by = (client: ClientName, task: string, connections = 1): Run => ({ client, task, connections });
const alone = (client: ClientName, task: string): Run => ({ ...by(client, task), fresh: true });

/** With one connection and with two. A job compares with the better. */
function eitherWay(name: string, client: ClientName, task: string): Record<string, Run> {
  return { [`${name} x1`]: by(client, task, 1), [`${name} x2`]: by(client, task, 2) };
}

/** Every scenario, scaled from the main workload's number of rows. */
export function scenariosFor(rows: number): Scenario[] {
  const write = (
    name: string,
    variant: Variant,
    runs: Scenario['runs'],
    rest?: Partial<Scenario>,
  ): Scenario => ({
    ...{ name, kind: 'write', variant, rows, devices: 100, runs },
    ...rest,
  });
  const read: typeof write = (name, variant, runs, rest) =>
    write(name, variant, runs, { kind: 'read', devices: 1, ...rest });
  const insert = { insert: by('orm', 'insert'), 'limit x2': by('limit', 'insert', 2) };
  const all = { all: by('orm', 'all'), 'limit x1': by('limit', 'all') };
  const single = { insert: by('orm', 'single'), java: by('java', 'single') };
  const handlers = {
    insert: by('orm', 'handlers'),
    slices: by('orm', 'slices'),
    java: by('java', 'handlers'),
  };
  // Each device has a handler of its own.
  const busy = { rows: rows / 25, devices: 200 };
  // As many cells as the main workload.
  const wide = { rows: (rows * 10) / WIDE_FIELDS, most: BRIEF };
  const long = { rows: rows * 10, devices: 100, most: { rounds: 5, warmUps: 0 } };
  const halfAndWhole = (task: string): Scenario['runs'] => ({
    half: { ...alone('orm', task), rows: long.rows / 2 },
    whole: alone('orm', task),
  });

  return [
    write('write', 'plain', {
      insert: by('orm', 'insert'),
      insertColumns: by('orm', 'insertColumns'),
      writer: by('orm', 'writer'),
      spool: by('orm', 'spool'),
      'spool in bursts': by('orm', 'spoolBursts'),
      generic: by('generic', 'insert'),
      ...eitherWay('java', 'java', 'insert'),
      python: by('python', 'insertColumns'),
      ...eitherWay('limit', 'limit', 'insert'),
    }),
    write('single', 'plain', { ...single, limit: by('limit', 'single') }, { rows: rows / 200 }),
    write('table single', 'table', single, { rows: rows / 200 }),
    write('handlers', 'plain', handlers, busy),
    write('table handlers', 'table', handlers, busy),
    read('read', 'plain', {
      all: all.all,
      ...eitherWay('limit', 'limit', 'all'),
      batches: by('orm', 'batches'),
      columns: by('orm', 'columns'),
      generic: by('generic', 'all'),
      ...eitherWay('java all', 'java', 'all'),
      ...eitherWay('java batches', 'java', 'batches'),
      python: by('python', 'columns'),
    }),
    write('table write', 'table', { insert: insert.insert, ...eitherWay('java', 'java', 'insert') }),
    read('table read', 'table', {
      all: all.all,
      batches: by('orm', 'batches'),
      columns: by('orm', 'columns'),
      ...eitherWay('java all', 'java', 'all'),
      ...eitherWay('java batches', 'java', 'batches'),
    }),
    ...(['date', 'text', 'nulls'] as const).flatMap((variant) => [
      write(`${variant} write`, variant, insert, { most: BRIEF }),
      read(`${variant} read`, variant, all, { most: BRIEF }),
    ]),
    write('shuffled write', 'shuffled', insert, { most: BRIEF }),
    write('wide write', 'wide', insert, wide),
    read('wide read', 'wide', all, wide),
    write('stream in', 'plain', halfAndWhole('streamIn'), long),
    read('stream out', 'plain', halfAndWhole('streamOut'), long),
    write('soak', 'plain', { writer: alone('orm', 'soak') }, { rows: rows * 20, most: ONCE }),
    write('devices write', 'plain', insert, { devices: rows / 10, most: { rounds: 2, warmUps: 1 } }),
    read('devices read', 'plain', all, { devices: rows / 10, most: { rounds: 1, warmUps: 1 } }),
    write('start', 'plain', { import: alone('import', 'import') }, { kind: 'offline', rows: 0 }),
  ];
}

/** Adds the baseline's counterpart of each of our runs. */
export function withBaseline(scenario: Scenario): Scenario {
  const ours = Object.entries(scenario.runs).filter(([, { client }]) => client === 'orm');
  const added = ours.map(([name, run]) => [`${name} baseline`, { ...run, client: 'baseline' }] as const);
  return { ...scenario, runs: { ...scenario.runs, ...Object.fromEntries(added) } };
}
