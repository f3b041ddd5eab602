import { expect } from 'chai';
import fc from 'fast-check';
import { ts } from 'ts-morph';
import { classSource } from '../../codegen/pull/class-source.js';
import { declareModels } from '../../codegen/pull/declare-models.js';
import { groupDevices, sharedColumns } from '../../codegen/pull/group-devices.js';
import { classNames, fileStem } from '../../codegen/pull/names.js';

/** `'a.d1 x y:TEXT'` is the device root.db.a.d1 with an INT32 x and a TEXT y; a final `!` makes it non-aligned. */
function groups(devices: string[], templatePaths: string[] = []) {
  const nodesOf = (path: string) => ['root', 'db', ...path.split('.')];
  const parsed = devices.map((text) => {
    const [path, ...fields] = text.replace('!', '').split(' ');
    const columns = fields
      .map((field) => field.split(':'))
      .map(([name, type = 'INT32']) => ({ name, type, role: 'field' }));
    return { nodes: nodesOf(path!), aligned: !text.endsWith('!'), columns: columns as any };
  });
  return groupDevices(parsed, templatePaths.map(nodesOf));
}

const paths = (...args: Parameters<typeof groups>) =>
  groups(...args).map(({ path }) => path.slice(1).join('.'));

describe('grouping plain devices', () => {
  it('makes keys of the nodes in which like devices differ', () => {
    expect(paths(['a.n.d1 x', 'a.s.d1 x', 'b.n.d1 y', 'b.n.d2 y', 'c z'])).to.deep.equal([
      'db.a',
      'db.b.n',
      'db.c',
    ]);
  });

  it('joins siblings that are nearly alike, and parts those that are not', () => {
    expect(paths(['a.d1 x y z', 'a.d2 x y'])).to.deep.equal(['db.a']);
    for (const other of ['a.d2 y', 'a.d2 x:TEXT', 'a.d2 x!']) {
      expect(paths(['a.d1 x', other])).to.deep.equal(['db.a.d1', 'db.a.d2']);
    }
  });

  it('does not reach over a template', () => {
    expect(paths(['a.d1 x', 'a.d2 x', 'b.d1 x'], ['t'])).to.deep.equal(['db.a', 'db.b.d1']);
  });

  it('keeps a few odd devices with the rest, at any depth, and takes the most common type', () => {
    const usual = ['a.n.d1 x y', 'a.n.d2 x y', 'a.s.d1 x y', 'a.s.d2 x y'];
    for (const odd of ['a.n.d0 x y:TEXT', 'a.w.d0 x y!', 'a.s.d0 x', 'a.s.d0 x y z w']) {
      const [group, ...others] = groups([odd, ...usual]);
      expect([others, group!.path.at(-1)]).to.deep.equal([[], 'a']);
      expect(sharedColumns(group!).find(({ name }) => name === 'y')!.type).to.equal('INT32');
    }
  });

  it('keeps a branch apart whose devices all differ in the same way', () => {
    expect(paths(['a.d1 x', 'a.d2 x', 'a.d3 x', 'b.d1 x:TEXT', 'b.d2 x:TEXT'])).to.deep.equal([
      'db.a',
      'db.b',
    ]);
  });
});

describe('pulled names', () => {
  const tricky = fc.constantFrom(
    "'",
    '\\',
    '*/',
    '${',
    '`',
    '\u2028',
    '../',
    'id',
    'time ',
    'class',
    'Date',
    '1',
    'İ',
    '__proto__',
  );
  const name = fc
    .string({
      unit: fc.oneof(tricky, fc.string({ unit: 'binary', minLength: 1, maxLength: 1 })),
      minLength: 1,
      maxLength: 3,
    })
    .filter((text) => !/[\r\n]/.test(text));

  it('stay names: the compiler reads each back from a distinct property', () => {
    const check = (node: string, names: string[]) => {
      const storage = {
        kind: 'tree',
        path: ['root', 'db', node],
        database: ['root', 'db'],
        template: null,
        aligned: true,
      } as const;
      const columns = names.map((name) => ({ name, role: 'field', type: 'INT32' }) as const);
      const [model] = declareModels([{ storage, ttl: null, keys: [null], columns }], 'ms', expect.fail);
      const file = ts.createSourceFile('model.ts', classSource(model!.declaration), ts.ScriptTarget.ES2022);
      expect((file as any).parseDiagnostics).to.deep.equal([]);
      expect(file.statements).to.have.length(2);
      const members: any[] = [...(file.statements[1] as ts.ClassDeclaration).members];
      expect(new Set(members.map((member) => member.name.text)).size).to.equal(names.length + 2);
      const stored = members.slice(2).map((member) => {
        const option = member.modifiers[0].expression.arguments[1].properties.find(
          (each: any) => each.name.text === 'name',
        );
        return option?.initializer.text ?? member.name.text;
      });
      expect(stored).to.deep.equal(names);
    };
    fc.assert(fc.property(name, fc.uniqueArray(name, { minLength: 1 }), check), { seed: 6, numRuns: 200 });
  });

  it('give files that differ where a file system folds letters', () => {
    expect(
      classNames([
        ['a', 'straße'],
        ['a', 'strasse'],
      ]).map(fileStem),
    ).to.deep.equal(['straße', 'strasse_2']);
  });

  it('give files that differ even where case does not count', () => {
    const places = [
      ['a', 'pump'],
      ['b', 'pump'],
      ['b', 'PUMP'],
      ['a', 'x y'],
      ['a', 'x-y'],
      ['a', 'nul'],
      ['a', '..'],
    ];
    expect(classNames(places).map(fileStem)).to.deep.equal([
      'apump',
      'bpump',
      'pump',
      'axy',
      'axy_2',
      'nul-model',
      'model',
    ]);
  });
});
