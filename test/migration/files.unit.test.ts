import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { readMigrations } from '../../src/migration/file/directory.js';
import { checkKeyOrder } from '../../src/migration/run/checks.js';
import { resolveModel } from '../../src/model/resolve-model.js';
import { failure } from '../support/outcomes.js';
import { edit, Migrations, model, type Shape } from './support/project.js';

const TREE: Shape = {
  device: ['root.plant.meters'],
  keys: { site: {}, id: {} },
  fields: { v: 'INT32', w: 'TEXT' },
};
const PLAIN: Shape = { ...TREE, device: ['root.plant.meters', { template: false }] };
const TABLE: Shape = { ...TREE, device: [{ database: 'plant', table: 'meters' }] };

async function startingWith(...shapes: Shape[]) {
  const migrations = new Migrations();
  return Object.assign(migrations, { first: (await migrations.add('first', shapes)).path });
}

async function stepsOf(before: Shape, change: Partial<Shape>, options: object = {}) {
  return (await (await startingWith(before)).add('second', [{ ...before, ...change }], options))
    .steps as any[];
}

describe('a new migration', () => {
  it('is the same file for the same models, in whatever order they come', async () => {
    const [one, other] = [await startingWith(TREE, TABLE), await startingWith(TABLE, TREE)];
    expect(readFileSync(one.first, 'utf8')).to.equal(readFileSync(other.first, 'utf8'));
  });

  it('is not written when only the order of the fields has changed', async () => {
    const migrations = await startingWith(TREE);
    expect(await migrations.add('second', [{ ...TREE, fields: { w: 'TEXT', v: 'INT32' } }])).to.equal(
      undefined,
    );
  });

  it('has no steps for a renamed class, or a renamed key in the tree', async () => {
    expect(await stepsOf(TREE, { name: 'Gauge', keys: { plant: {}, id: {} } })).to.deep.equal([]);
  });

  it('shows the SQL of what a push would do', async () => {
    const [step] = await stepsOf(TABLE, {
      keys: { ...TABLE.keys, line: {} },
      fields: { ...TABLE.fields, x: 'DATE' },
    });
    expect(step.sql).to.deep.equal([
      'ALTER TABLE "plant"."meters" ADD COLUMN "x" DATE FIELD',
      'ALTER TABLE "plant"."meters" ADD COLUMN "line" STRING TAG',
    ]);
  });

  for (const [storage, shape] of Object.entries({ template: TREE, plain: PLAIN, table: TABLE })) {
    it(`loses data only with consent, and marks the step (${storage})`, async () => {
      const device =
        storage === 'table'
          ? [{ ...shape.device[0], ttl: '1d' }]
          : [shape.device[0], { ...shape.device[1], ttl: '1d' }];
      for (const change of [
        { fields: { v: 'INT32' } },
        { fields: { v: 'BOOLEAN', w: 'TEXT' } },
        { device },
      ] as Partial<Shape>[]) {
        await failure(stepsOf(shape, change), { code: 'MIGRATION_PLAN' }, /--accept-data-loss/);
        expect((await stepsOf(shape, change, { acceptDataLoss: true }))[0].losesData).to.equal(true);
      }
      await failure(
        (await startingWith(shape)).add('second', [], {}),
        {},
        /Drop .*meters.* with all its rows/,
      );
    });

    it(`asks whether a removed field beside a new one is a rename (${storage})`, async () => {
      const change = { fields: { v: 'INT32', text: 'TEXT', flag: 'BOOLEAN' } };
      await failure(stepsOf(shape, change), {}, /Is Meter's new field text the removed w .*renamedFrom: 'w'/);
      const asked: unknown[] = [];
      const steps = await stepsOf(shape, change, { isRename: (rename: unknown) => asked.push(rename) > 0 });
      expect(asked).to.deep.equal([{ model: 'Meter', from: 'w', to: 'text' }]);
      expect(steps.map(({ description }) => description).join()).to.match(/ w to text/);
    });
  }

  it('moves the rows when keys of one type change places in the tree, and refuses a client that has no such migration', async () => {
    const keys = { id: {}, site: {} };
    expect((await stepsOf(TREE, { keys }))[0].keys).to.deep.equal([{ from: 'id' }, { from: 'site' }]);
    expect(await stepsOf(TABLE, { keys })).to.deep.equal([]);
    const migrations = await readMigrations((await startingWith(TREE)).directory);
    expect(() => checkKeyOrder(migrations, [resolveModel(model({ ...TREE, keys })).definition])).to.throw(
      /values swapped/,
    );
  });

  it('stages rows in another database when the template is set on their own', async () => {
    const [step] = await stepsOf({ ...TREE, device: ['root.plant'] }, { fields: { v: 'INT64', w: 'TEXT' } });
    expect(step.to).to.match(/^root\.migrating_\w+\.\*\.\*$/);
  });

  const refused: [string, Shape, Partial<Shape>, RegExp][] = [
    [
      'a new key in the tree without a default',
      TREE,
      { keys: { ...TREE.keys, line: {} } },
      /@Key\(\{ default/,
    ],
    [
      'a default of the wrong type',
      TREE,
      { keys: { ...TREE.keys, line: { default: 1 } } },
      /default must be a string/,
    ],
    [
      'a default that the tree reserves',
      TREE,
      { keys: { ...TREE.keys, line: { default: 'root' } } },
      /reserves/,
    ],
    ['a removed key', TABLE, { keys: { id: {} } }, /Without site, the rows of different devices would merge/],
    [
      'a misspelt renamedFrom',
      TREE,
      { fields: { v: 'INT32', x: ['TEXT', { renamedFrom: 'W' }] } },
      /does not have/,
    ],
    [
      'a rename to a narrower type',
      TREE,
      { fields: { v: 'INT32', x: ['INT32', { renamedFrom: 'w' }] } },
      /cannot hold/,
    ],
    [
      'a rename onto a stored field',
      TABLE,
      { fields: { w: ['TEXT', { renamedFrom: 'v' }] } },
      /history of its own/,
    ],
    ['a move from a table to the tree', TABLE, { device: TREE.device }, /tree cannot hold/],
  ];
  for (const [what, shape, change, words] of refused) {
    it(`is refused for ${what}`, () => failure(stepsOf(shape, change, { acceptDataLoss: true }), {}, words));
  }

  it('is refused a name that is no plain file name', () =>
    failure(new Migrations().add('../up', [TREE]), { code: 'INVALID_ARGUMENT' }));
});

describe('a directory of migrations', () => {
  const withField = (name: string) => [{ ...TREE, fields: { ...TREE.fields, [name]: 'DOUBLE' } }];

  it('refuses the files of two branches, also when renumbered, until one is written again', async () => {
    const [ours, theirs] = [await startingWith(TREE), await startingWith(TREE)];
    await ours.add('x', withField('x'));
    const [merged, renumbered] = [`${ours.directory}/0002_y.json`, `${ours.directory}/0003_y.json`];
    cpSync((await theirs.add('y', withField('y'))).path, merged);
    await failure(
      readMigrations(ours.directory),
      { code: 'MIGRATION_FILE' },
      /0002_y\.json and 0002_x\.json .*two branches.*migrate new/,
    );
    renameSync(merged, renumbered);
    await failure(
      readMigrations(ours.directory),
      { code: 'MIGRATION_FILE' },
      /0003_y\.json was written for other models/,
    );
    rmSync(renumbered);
    const { path, steps } = await ours.add('y', [
      { ...TREE, fields: { ...TREE.fields, x: 'DOUBLE', y: 'DOUBLE' } },
    ]);
    expect([path, steps.map(({ description }) => description)]).to.deep.equal([
      renumbered,
      ['Meter: Add y DOUBLE to template plant_meters'],
    ]);
  });

  const sql = { kind: 'sql', dialect: 'tree', description: '', sql: ['SHOW VERSION'] };
  const faults: [string, (path: string) => unknown, RegExp][] = [
    ['a gap', (path) => renameSync(path, path.replace('0001', '0002')), /0002_first\.json follows a gap/],
    [
      'a misnamed file',
      (path) => renameSync(path, path.replace('0001', '1')),
      /1_first\.json is not named like/,
    ],
    [
      'a file of bare SQL',
      (path) => writeFileSync(path.replace('1_first.json', '2_x.sql'), ''),
      /0002_x\.sql is not named like/,
    ],
    [
      'a cut file',
      (path) => writeFileSync(path, readFileSync(path).subarray(0, 90)),
      /first\.json is damaged.*version control/,
    ],
    ['a merge conflict', (path) => writeFileSync(path, '<<<<<<< HEAD\n{}'), /markers of a merge conflict/],
    ['a file that is no object', (path) => writeFileSync(path, 'null'), /no "format"/],
    [
      'a newer format',
      (path) => edit(path, (file) => Object.assign(file, { format: 2, more: 1 })),
      /format 2.*Upgrade/,
    ],
    [
      'edited generated SQL',
      (path) => edit(path, ({ steps }) => steps[0].sql.pop()),
      /changed outside its steps/,
    ],
    [
      'an edited model',
      (path) => edit(path, ({ models }) => models[0].fields.pop()),
      /changed outside its steps/,
    ],
    [
      'a misspelt member',
      (path) => edit(path, ({ steps }) => steps.push({ ...sql, sqls: [] })),
      /step 2: .*'sqls'/,
    ],
    [
      'an unknown dialect',
      (path) => edit(path, ({ steps }) => steps.push({ ...sql, dialect: 'x' })),
      /"tree" or "table"/,
    ],
    [
      'SQL that is no list',
      (path) => edit(path, ({ steps }) => steps.push({ ...sql, sql: 'x' })),
      /list of statements/,
    ],
  ];
  for (const [what, damage, words] of faults) {
    it(`refuses ${what}`, async () => {
      const { directory, first } = await startingWith(TREE);
      damage(first);
      await failure(readMigrations(directory), { code: 'MIGRATION_FILE' }, words);
    });
  }

  it('takes hand-written steps among generated ones, and passes over other files', async () => {
    const { directory, first, folder } = await startingWith(TREE);
    edit(first, ({ steps }) => steps.unshift(sql));
    folder.write({
      'migrations/README.md': '',
      'migrations/.eslintrc.json': '',
      'migrations/0001_first.json.orig': '',
    });
    expect((await readMigrations(directory)).map(({ file }) => file.steps.length)).to.deep.equal([2]);
  });
});
