import { expect } from 'chai';
import { readModels } from '../../codegen/read/read-models.js';
import { IMPORTS, modelSource } from './support/model-source.js';
import { type Files, tempProject } from './support/temp-project.js';

function fieldsOf(files: Files): string[] {
  const [model] = readModels({ project: tempProject(files).dir });
  return model!.definition.fields.map(({ property, type, presence }) => `${property} ${type} ${presence}`);
}

describe('reading the types of a model from source', () => {
  it('infers each TypeScript type that has an IoTDB type', () => {
    const members = `
      @Field() a!: boolean; @Field() b!: number; @Field() c!: bigint; @Field() d!: string;
      @Field() e!: Date; @Field() f!: Uint8Array; @Field() g!: Buffer; @Field() h = 0;`;
    expect(fieldsOf({ 'src/pump.ts': modelSource(members) })).to.deep.equal(
      ['a BOOLEAN', 'b DOUBLE', 'c INT64', 'd TEXT', 'e TIMESTAMP', 'f BLOB', 'g BLOB', 'h DOUBLE'].map(
        (field) => `${field} required`,
      ),
    );
  });

  it('sees through aliases, enums, literal unions and brands', () => {
    const fields = fieldsOf({
      'src/kinds.ts': `
        export enum Mode { On = 'on', Off = 'off' }
        export enum Level { Low, High }
        export type Celsius = number & { readonly unit: 'C' };
        export type Maybe<T> = T | null;
        export const COLOURS = ['red', 'green'] as const;`,
      'src/pump.ts': `import type { Celsius, COLOURS, Level, Maybe, Mode } from './kinds.js';
        ${modelSource(`
          @Field() mode!: Mode; @Field('INT32') level!: Level; @Field() heat!: Maybe<Celsius>;
          @Field() colour!: (typeof COLOURS)[number]; @Field() gear!: 1 | 2; @Field() code!: \`E\${number}\`;`)}`,
    });
    expect(fields).to.deep.equal([
      'mode TEXT required',
      'level INT32 required',
      'heat DOUBLE nullable',
      'colour TEXT required',
      'gear DOUBLE required',
      'code TEXT required',
    ]);
  });

  it('infers nullable and optional even where the project is not strict', () => {
    const fields = fieldsOf({
      'tsconfig.json': { compilerOptions: { strict: false, strictNullChecks: false } },
      'src/pump.ts': modelSource(`
        @Field() a!: number | null; @Field() b?: boolean; @Field() c!: string | undefined;
        @Field({ nullable: false }) d!: number | null;`),
    });
    expect(fields).to.deep.equal([
      'a DOUBLE nullable',
      'b BOOLEAN optional',
      'c TEXT optional',
      'd DOUBLE required',
    ]);
  });

  it('takes a declared type where none can be inferred', () => {
    const source = modelSource(
      `@Field('TEXT', { transform: { to: JSON.stringify, from: JSON.parse } }) gps?: { lat: number };`,
    );
    const [model] = readModels({ project: tempProject({ 'src/pump.ts': source }).dir });
    expect(model!.inferred.get('gps')).to.deep.equal({ optional: true });
    expect(model!.definition.fields[0]).to.include({ type: 'TEXT', transformed: true });
  });

  it('puts inherited fields first, and a redeclared one in the place of its parent', () => {
    const fields = fieldsOf({
      'src/base.ts': `${IMPORTS}
        export abstract class Root { @Time() time!: Date; @Field() first!: number; @Field() second!: string | null; }
        export class Middle<T> extends Root { @Field() value!: T; }`,
      'src/pump.ts': `${IMPORTS} import { Middle } from './base.js';
        @Device('root.plant.pump') export class Pump extends Middle<bigint> {
          @Field() own!: boolean;
          @Field('FLOAT') override first = 0;
          declare second: string;
        }`,
    });
    expect(fields).to.deep.equal([
      'first FLOAT required',
      'second TEXT required',
      'value INT64 required',
      'own BOOLEAN required',
    ]);
  });

  it('inherits through mixins, innermost first', () => {
    const mixin = (name: string) => `
      function ${name}<T extends new (...args: any[]) => object>(Base: T) {
        class Mixed extends Base { @Field() ${name}!: number; }
        return Mixed;
      }`;
    const fields = fieldsOf({
      'src/pump.ts': `${IMPORTS} ${mixin('outer')} ${mixin('inner')}
        class Timed { @Time() time!: Date; @Field() base!: number; }
        @Device('root.plant.pump') export class Pump extends outer(inner(Timed)) { @Field() own!: number; }`,
    });
    expect(fields.map((field) => field.split(' ')[0])).to.deep.equal(['base', 'inner', 'outer', 'own']);
  });

  it('finds types in packages and in global declarations', () => {
    const fields = fieldsOf({
      'node_modules/units/package.json': { name: 'units', types: 'index.d.ts' },
      'node_modules/units/index.d.ts': 'export type Count = bigint | null;',
      'src/globals.d.ts': 'type Label = string;',
      'src/pump.ts': `import type { Count } from 'units';
        ${modelSource(`@Field('INT64') count!: Count; @Field('STRING') label?: Label;`)}`,
    });
    expect(fields).to.deep.equal(['count INT64 nullable', 'label STRING optional']);
  });

  it('reads a table model with its keys and attributes', () => {
    const project = tempProject({
      'src/meter.ts': `${IMPORTS}
        @Device({ database: 'Grid', table: 'Meters', ttl: '1d' }) export class Meter {
          @Key({ name: 'No' }) serial!: number; @Time('us') at!: bigint;
          @Attribute() maker?: string; @Field({ as: 'number' }) kWh!: number;
        }`,
    });
    const { storage, ttl, keys, time, fields } = readModels({ project: project.dir })[0]!.definition;
    expect({ storage, ttl, keys, time }).to.deep.equal({
      storage: { kind: 'table', database: 'grid', table: 'meters' },
      ttl: 86_400_000,
      keys: [{ property: 'serial', name: 'no', type: 'number' }],
      time: { property: 'at', unit: 'us' },
    });
    expect(fields[0]).to.include({ role: 'attribute', presence: 'optional' });
    expect(fields[1]).to.include({ name: 'kwh', type: 'INT64', asNumber: true });
  });
});
