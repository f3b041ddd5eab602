import { expect } from 'chai';
import { planGeneration } from '../../codegen/generate.js';
import { PUMP } from './support/model-source.js';
import { tempProject } from './support/temp-project.js';

const BUNDLED = { module: 'ESNext', moduleResolution: 'Bundler' };

const CASES: [string, 'module' | undefined, object, string, string][] = [
  ['an ES module', 'module', { module: 'NodeNext' }, 'pump.ts', './pump.js'],
  [
    'an ES module under the old resolution',
    'module',
    { module: 'ES2022', moduleResolution: 'node' },
    'pump.ts',
    './pump.js',
  ],
  ['CommonJS', undefined, { module: 'CommonJS' }, 'deep/pump.ts', './deep/pump'],
  ['a bundled project', 'module', { ...BUNDLED, noEmit: true }, 'pump.ts', './pump'],
  [
    'a project that imports .ts files',
    'module',
    { rewriteRelativeImportExtensions: true },
    'pump.ts',
    './pump.ts',
  ],
  ['a .cts model', 'module', { module: 'NodeNext' }, 'pump.cts', './pump.cjs'],
  ['a .tsx model', 'module', { module: 'NodeNext', jsx: 'react-jsx' }, 'pump.tsx', './pump.js'],
  ['a model outside src', 'module', { module: 'NodeNext' }, '../lib/pump.ts', '../lib/pump.js'],
  ['a file with a quote in its name', 'module', {}, "it's.ts", "./it\\'s.js"],
];

describe("the generated file's imports", () => {
  for (const [name, type, compilerOptions, file, specifier] of CASES) {
    it(`suit ${name}`, () => {
      const project = tempProject({
        'package.json': { type },
        'tsconfig.json': { compilerOptions },
        [`src/${file}`]: PUMP,
      });
      expect(planGeneration({ project: project.dir }).text).to.include(
        `import { Pump } from '${specifier}';`,
      );
    });
  }

  it('are refused where they would form a cycle', () => {
    const project = tempProject({ 'src/main.ts': `import { models } from './iotdb.generated.js';\n${PUMP}` });
    expect(() => planGeneration({ project: project.dir })).to.throw(/main\.ts:1:1: .*a file of their own/);
  });
});
