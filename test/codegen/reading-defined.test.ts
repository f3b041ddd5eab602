import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { planGeneration, saveGeneration } from '../../codegen/generate.js';
import { readModels } from '../../codegen/read/read-models.js';
import { resolveModel } from '../../src/model/resolve-model.js';
import { type Files, STRICT_OPTIONS, tempProject } from './support/temp-project.js';

const IMPORT = "import { column, defineDevice, Device, Field, Key, Time } from 'iotdb-orm';";
const COLUMNS = "{ id: column.key(), time: column.time(), level: column.field('DOUBLE') }";

const withoutTsconfig = (files: Files) => tempProject({ 'tsconfig.json': null, ...files });
const read = (files: Files) => readModels({ project: withoutTsconfig(files).dir });
const namesIn = (files: Files) =>
  read(files).map(({ definition, exportName }) => [definition.name, exportName]);

describe('reading models without decorators', () => {
  it('gives the definitions that running the file gives', async () => {
    const project = withoutTsconfig({
      'places.js': "export const ROOT = 'root.plant';",
      'models.js': `${IMPORT}
        import { ROOT } from './places.js';
        const shared = { line: column.key('number'), time: column.time('us') };
        const small = (options) => column.field('INT32', options);
        export const Pump = defineDevice(\`\${ROOT}.pumps\`, {
          ...shared,
          rpm: small({ optional: true, name: 'speed' }),
          state: column.field('TEXT', { values: ['on', 'off'], nullable: true }),
          flow: column.field('FLOAT', { as: 'decimal' }),
          extra: column.field('TEXT', { transform: { to: JSON.stringify, from: JSON.parse } }),
        }, { ttl: '7d', aligned: false });
        export class Valve extends defineDevice({ database: 'plant', table: 'valves' }, {
          ...shared, open: column.field('BOOLEAN'), maker: column.attribute(),
        }) { get isShut() { return !this.open; } }`,
    });
    const { Pump, Valve } = await import(pathToFileURL(project.path('models.js')).href);
    expect(readModels({ project: project.dir }).map(({ definition }) => definition)).to.deep.equal([
      { ...resolveModel(Pump).definition, name: 'Pump' },
      resolveModel(Valve).definition,
    ]);
  });

  it('finds every form of export, and leaves out output and tests', () => {
    const required = "const { column, defineDevice } = require('iotdb-orm');";
    const model = (node: string) => `defineDevice('root.plant.${node}', ${COLUMNS})`;
    expect(
      namesIn({
        'a.cjs': `${required} const A = ${model('a')}; module.exports = { A };`,
        'b.cjs': `${required} exports.B = ${model('b')};`,
        'c.cjs': `${required} module.exports = ${model('c')};`,
        'd.mjs': `${IMPORT} export default ${model('d')};`,
        'e.ts': `${IMPORT} const E = ${model('e')}; export { E as Renamed };`,
        'dist/a.js': `${IMPORT} export const A = ${model('a')};`,
        'a.test.js': `${IMPORT} export const A = ${model('a')};`,
      }),
    ).to.deep.equal([
      ['A', 'A'],
      ['B', 'B'],
      ['c', 'default'],
      ['d', 'default'],
      ['E', 'Renamed'],
    ]);
  });

  it('follows a function in another file that only returns a model', () => {
    expect(
      namesIn({
        'gauge.js': `${IMPORT} export const gauge = (node) => defineDevice('root.plant.' + node, ${COLUMNS});`,
        'models.js': `import { gauge } from './gauge.js';
          export const Tank = gauge('tanks'), Well = gauge('wells');
          const current = () => Tank;
          export const Same = current();`,
      }),
    ).to.deep.equal([
      ['Tank', 'Tank'],
      ['Well', 'Well'],
    ]);
  });

  it("gives a decorated subclass the columns, and does not take a model in another's decorator for ours", () => {
    const [, sub] = read({
      'models.ts': `${IMPORT}
        export const Tank = defineDevice('root.plant.tanks', ${COLUMNS});
        @Device('root.plant.heated') export class Heated extends Tank { @Field('FLOAT') heat!: number; }
        declare function Module(options: object): ClassDecorator;
        @Module({ models: [Tank] }) class App {}`,
    });
    expect(sub!.definition.fields.map(({ property }) => property)).to.deep.equal(['level', 'heat']);
  });

  const FAULTS: [string, RegExp][] = [
    [`defineDevice(process.env.PLACE, ${COLUMNS})`, /models\.js:2:\d+: .*process.*without running/],
    [
      `defineDevice('root.a.b', { time: column.time(),\n x: column.field('REAL') })`,
      /models\.js:3:5: T\.x: 'REAL'/,
    ],
    [
      `defineDevice('root.a.b', { time: column.time, x: column.field('TEXT') })`,
      /T\.time: call one of column/,
    ],
    [
      `made(); function made() { const p = 'root.a.b'; return defineDevice(p, ${COLUMNS}); }`,
      /only running it/,
    ],
  ];
  for (const [source, message] of FAULTS) {
    it(`says ${message}`, () => {
      expect(() => read({ 'models.js': `${IMPORT}\nexport const T = ${source};` })).to.throw(message);
    });
  }

  it('generates JavaScript that a CommonJS project loads', async () => {
    const project = withoutTsconfig({
      'package.json': {},
      'tank.js': `const { column, defineDevice } = require('iotdb-orm');
        exports.Tank = defineDevice('root.plant.tanks', ${COLUMNS});`,
    });
    saveGeneration(planGeneration({ project: project.dir, codecs: true }));
    const { models } = await import(pathToFileURL(project.path('src/iotdb.generated.mjs')).href);
    expect(resolveModel(models[0]).generatedCodec).to.be.a('function');
  });
});

describe("class-validator's decorators", () => {
  for (const experimentalDecorators of [false, true]) {
    it(`get ${experimentalDecorators ? 'no' : 'a'} warning when experimentalDecorators is ${experimentalDecorators}`, () => {
      const [model] = read({
        'tsconfig.json': { compilerOptions: { ...STRICT_OPTIONS, experimentalDecorators } },
        'src/tank.ts': `${IMPORT} import { Min } from 'class-validator';
          @Device('root.a.b') export class Tank { @Time() time!: Date; @Field() @Min(0) level!: number; }`,
      });
      expect(/tank\.ts:2:.*"experimentalDecorators": true/.test(model!.warnings.join())).to.equal(
        !experimentalDecorators,
      );
    });
  }
});
