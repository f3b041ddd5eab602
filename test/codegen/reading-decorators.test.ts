import { expect } from 'chai';
import { readModels } from '../../codegen/read/read-models.js';
import { IMPORTS, modelSource } from './support/model-source.js';
import { type Files, tempProject } from './support/temp-project.js';

const definitionsOf = (files: Files) =>
  readModels({ project: tempProject(files).dir }).map(({ definition }) => definition);

describe('reading decorators from source', () => {
  it('knows them under any name that resolves to them', () => {
    const [pump] = definitionsOf({
      'src/orm.ts': "export { Device as Sensor } from 'iotdb-orm'; export * as all from 'iotdb-orm';",
      'src/barrel.ts': "export * from './orm.js';",
      'src/pump.ts': `
        import * as orm from 'iotdb-orm';
        import { Time as When } from 'iotdb-orm';
        import { all, Sensor } from './barrel.js';
        const { Key: Id } = orm;
        const Small = orm.Field('INT32');
        const Real = (name: string, encoding = 'PLAIN') => all.Field('FLOAT', { name, encoding });
        @Sensor('root.plant.pump') export class Pump {
          @Id() id!: string; @When() time!: Date;
          @orm.Field() a!: number; @Small b!: number; @Real('see') c!: number;
        }`,
    });
    expect(pump!.keys).to.have.length(1);
    expect(pump!.fields.map(({ name, type, encoding }) => [name, type, encoding])).to.deep.equal([
      ['a', 'DOUBLE', null],
      ['b', 'INT32', null],
      ['see', 'FLOAT', 'PLAIN'],
    ]);
  });

  it("passes over others' decorators that are spelt like them", () => {
    const definitions = definitionsOf({
      'node_modules/graph/package.json': { name: 'graph', types: 'index.d.ts' },
      'node_modules/graph/index.d.ts': 'export declare function Field(): PropertyDecorator;',
      'src/other.ts': `const Device = (_: string) => () => {}; @Device('root.a.b') export class Other {}`,
      'src/pump.ts': `
        import { Field } from 'graph';
        import { Device, Field as Stored, Time } from 'iotdb-orm';
        @Device('root.plant.pump') export class Pump {
          @Time() time!: Date; @Field() shown!: string; @Field() @Stored() both!: number;
        }`,
    });
    expect(definitions.map(({ name, fields }) => [name, fields.map((field) => field.name)])).to.deep.equal([
      ['Pump', ['both']],
    ]);
  });

  it('works out the constants in their arguments', () => {
    const [pump] = definitionsOf({
      'tsconfig.json': { compilerOptions: { module: 'preserve', resolveJsonModule: true } },
      'node_modules/site/package.json': { name: 'site', types: 'index.d.ts' },
      'node_modules/site/index.d.ts': `export declare const SITE: { readonly name: 'north'; readonly aligned: false };`,
      'src/settings.json': { line: 7 },
      'src/names.ts': `
        export const config = { database: 'root.' + 'plant', secret: process.env.SECRET } as const;
        export enum Stored { Flow = 'flow_rate' }
        export class Limits { static readonly DAY = 24 * 60 * 60 * 1_000; }
        export default Object.freeze({ template: false, ttl: 1 });`,
      'src/pump.ts': `${IMPORTS}
        import { SITE } from 'site';
        import plain, { config, Limits, Stored } from './names.js';
        import settings from './settings.json';
        const name = Stored.Flow;
        const PROPERTY = 'flow';
        function pathOf(leaf: string) { return \`\${config.database}.\${SITE.name}.\${leaf}\${settings['line']}\`; }
        @Device(pathOf('line'), { ...plain, ttl: 2 * Limits.DAY, aligned: SITE.aligned } satisfies object)
        export class Pump { @Time() time!: Date; @Field({ name, tags: { rules: 'strict' } }) [PROPERTY]!: number; }`,
    });
    expect(pump!.storage).to.deep.include({
      path: ['root', 'plant', 'north', 'line7'],
      template: null,
      aligned: false,
    });
    expect(pump!.ttl).to.equal(172_800_000);
    expect(pump!.fields[0]).to.deep.include({
      property: 'flow',
      name: 'flow_rate',
      tags: { rules: 'strict' },
    });
  });

  it('notes only the presence of rules and transforms', () => {
    const members = `
      @Field('TEXT', { transform: makeOne(process.argv), rules: [Min(Math.random())] }) a!: object;
      @Field({ transform: undefined }) b!: number;`;
    const [pump] = definitionsOf({ 'src/pump.ts': modelSource(members) });
    expect(pump!.fields.map(({ transformed }) => transformed)).to.deep.equal([true, false]);
  });
});
