import { relative } from 'node:path';
import { expect } from 'chai';
import { readModels } from '../../codegen/read/read-models.js';
import { IMPORTS, modelSource, PUMP } from './support/model-source.js';
import { type Files, tempProject } from './support/temp-project.js';

const namesIn = (files: Files) =>
  readModels({ project: tempProject(files).dir }).map(({ definition }) => definition.name);
const model = (name: string) => modelSource('@Field() flow!: number;', { name });

describe('finding the models of a project', () => {
  it('follows a tsconfig.json with comments, extends, path aliases and options of a newer compiler', () => {
    const project = tempProject({
      'config/base.json': `{ "compilerOptions": { "paths": { "@common/*": ["../common/*"] }, "ofTomorrow": true, "target": "ES2077" } }`,
      'tsconfig.json': '\ufeff// the app\r\n{ "extends": "./config/base", /* only */ "include": ["app",], }',
      'common/base.ts': `${IMPORTS} export class Base { @Time() time!: Date; @Field() inherited!: number; }`,
      'app/pump.ts': `${IMPORTS} import { Base } from '@common/base';
        @Device('root.plant.pump') export class Pump extends Base {}`,
      'elsewhere/valve.ts': model('Valve'),
    });
    const models = readModels({ project: project.path('tsconfig.json') });
    expect(models.map(({ definition }) => definition.fields[0]!.name)).to.deep.equal(['inherited']);
  });

  it('looks into the references of a config that has no files of its own', () => {
    const names = namesIn({
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.web.json' }, { path: './server' }] },
      'tsconfig.web.json': { include: ['web'] },
      'web/page.ts': 'export {};',
      'server/tsconfig.json': {},
      'server/pump.ts': PUMP,
    });
    expect(names).to.deep.equal(['Pump']);
  });

  it('orders them by file, and leaves out those of tests and of functions', () => {
    const names = namesIn({
      'src/z.ts': model('First'),
      'src/a/b.ts': model('Second'),
      'src/z.test.ts': model('OfATest'),
      'src/__tests__/y.ts': model('OfASuite'),
      'src/factory.ts': `${IMPORTS} export function make(path: string) { @Device(path) class Made {} return Made; }`,
    });
    expect(names).to.deep.equal(['Second', 'First']);
  });

  const named = modelSource("@Field({ name: 'größe' }) size!: number;");
  const savedAs = {
    'UTF-8 with a byte-order mark and CRLF': Buffer.from(`\ufeff${named.replaceAll('\n', '\r\n')}`),
    'UTF-16': Buffer.from(`\ufeff${named}`, 'utf16le'),
    'big-endian UTF-16 without a mark': Buffer.from(named, 'utf16le').swap16(),
  };
  for (const [form, bytes] of Object.entries(savedAs)) {
    it(`reads a file in ${form}`, () => {
      const [pump] = readModels({ project: tempProject({ 'src/pump.ts': bytes }).dir });
      expect(pump!.definition.fields[0]!.name).to.equal('größe');
    });
  }

  it('loads no package, and nothing that only other decorated classes import', () => {
    const project = tempProject({
      'node_modules/web/package.json': { name: 'web', types: 'index.d.ts' },
      'node_modules/web/index.d.ts': 'export declare function Controller(): ClassDecorator;',
      'src/controller.ts': `import { Controller } from 'web'; import '../lib/huge.js'; @Controller() export class C {}`,
      'lib/huge.ts': 'export {};',
      'src/pump.ts': `import { Min } from 'class-validator'; ${modelSource('@Field() @Min(0) flow!: number; @Field() raw!: Buffer;')}`,
    });
    const read = new Set<string>();
    readModels({ project: project.dir, onFile: (path) => read.add(relative(project.dir, path)) });
    const sources = [...read]
      .filter((path) => path.endsWith('.ts'))
      .map((path) => path.replaceAll('\\', '/'));
    expect(sources).to.have.members(['src/controller.ts', 'src/pump.ts']);
  });
});
