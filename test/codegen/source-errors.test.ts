import { expect } from 'chai';
import { readModels } from '../../codegen/read/read-models.js';
import { IoTDBError } from '../../src/core/errors.js';
import { IMPORTS, modelSource, PUMP } from './support/model-source.js';
import { type Files, tempProject } from './support/temp-project.js';

const pump = (members: string, device?: string): Files => ({
  'src/pump.ts': modelSource(members, { device }),
});
const FLOW = '@Field() flow!: number;';
const subclassOf = (from: string) =>
  `${IMPORTS}import { Base } from '${from}';\n@Device('root.a.b') export class Pump extends Base {}`;

const CASES: Record<string, [Files, RegExp]> = {
  'a type that has no IoTDB type': [
    pump('@Field() mixed!: string | number;'),
    /pump\.ts:5:12: no IoTDB type follows from `string \| number`.*@Field\('DOUBLE'\)/,
  ],
  'a declared type that contradicts the property': [
    pump("@Field('INT64') count!: number;"),
    /pump\.ts:5:19: Pump\.count: INT64 reads as a bigint.*as: 'number'/,
  ],
  'a bad path': [
    pump(FLOW, "'plant.pump'"),
    /pump\.ts:3:14: Pump, @Device: the path must start with 'root\.'/,
  ],
  'an argument that only running would give': [
    pump(FLOW, '`root.${process.env.SITE}.pump`'),
    /pump\.ts:2:17: the value of `process[.\w]*` cannot be known without running.*literals and constants/,
  ],
  'a variable that may be reassigned': [
    { 'src/pump.ts': `let path = 'root.a.b'; ${modelSource(FLOW, { device: 'path' })}` },
    /pump\.ts:2:9: the value of `path` cannot be known/,
  ],
  'constants that define each other': [
    { 'src/pump.ts': `const a: string = b, b: string = a; ${modelSource(FLOW, { device: 'a' })}` },
    /pump\.ts:1:\d+: the value of `[ab]` cannot be known/,
  ],
  'a decorator that is not called': [pump('@Field flow!: number;'), /pump\.ts:5:3: .*write @Field\(\)/],
  'a static field': [pump('@Field() static flow: number;'), /pump\.ts:5:19: .*neither static nor #private/],
  'a wrapper that cannot be followed': [
    {
      'src/pump.ts': `const Both = () => (t: object, p: string) => { Field()(t, p); }; ${modelSource(`${FLOW} @Both() hidden!: number;`)}`,
    },
    /pump\.ts:5:\d+: this decorator applies one of iotdb-orm's/,
  ],
  'decorators from an import that is broken': [
    { 'src/pump.ts': PUMP.replace("'iotdb-orm'", "'./moved.js'") },
    /pump\.ts:2:2: cannot find where Device comes from/,
  ],
  'a base class that cannot be found': [
    { 'src/pump.ts': subclassOf('./moved.js') },
    /pump\.ts:3:47: cannot find this base class/,
  ],
  'a base class that is compiled already': [
    {
      'node_modules/base/package.json': { name: 'base', peerDependencies: { 'iotdb-orm': '*' } },
      'node_modules/base/index.d.ts': 'export declare class Base { time: Date }',
      'src/pump.ts': subclassOf('base'),
    },
    /pump\.ts:3:47: .*index\.d\.ts:1:1, which has lost its decorators.*"paths"/,
  ],
  'an abstract model': [
    { 'src/pump.ts': PUMP.replace('class', 'abstract class') },
    /pump\.ts:3:23: .*abstract/,
  ],
  'a syntax error': [pump("@Field('DOUBLE' flow!: number;"), /pump\.ts:5:19: ',' expected/],
  'a name in a legacy code page': [
    { 'src/pump.ts': Buffer.from(modelSource("@Field({ name: 'größe' }) size!: number;"), 'latin1') },
    /pump\.ts:5:18: .*Save the file as UTF-8/,
  ],
  'two models on one path': [
    { 'src/a.ts': PUMP, 'src/b.ts': PUMP },
    /a\.ts:3:14 and .*b\.ts:3:14: Pump and Pump have overlapping paths/,
  ],
  'a project without models': [
    { 'src/a.ts': 'export {};' },
    /No class in the files of .*tsconfig\.json.*init/,
  ],
  'a tsconfig.json that is not JSON': [
    { 'tsconfig.json': '{\n"include": ["src" }' },
    /tsconfig\.json:2:19: /,
  ],
  'an extends that leads nowhere': [
    { 'tsconfig.json': { extends: './gone.json' } },
    /tsconfig\.json.*gone\.json/,
  ],
};

describe('what the reader of source refuses, with the place and the cure', () => {
  for (const [name, [files, message]] of Object.entries(CASES)) {
    it(name, () => {
      // Node's types would only slow the second, thorough reading that precedes every error.
      const project = tempProject({
        'tsconfig.json': { compilerOptions: { lib: ['es5'], types: [] } },
        ...files,
      });
      expect(() => readModels({ project: project.dir })).to.throw(IoTDBError, message);
    });
  }
});
