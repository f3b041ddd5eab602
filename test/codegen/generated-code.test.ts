import { expect } from 'chai';
import { compileAndRun, fixture, placesSource } from './support/round-trip.js';
import { outputOf, runCli } from './support/run-cli.js';
import { tempProject } from './support/temp-project.js';

const samples = () => ({
  'src/places.ts': placesSource(),
  'src/models.ts': fixture('first-release/models.ts'),
  'src/main.ts': fixture('first-release/main.ts'),
});

describe('generated code', () => {
  for (const flags of [[], ['--codecs']]) {
    it(`${flags.length > 0 ? 'with' : 'without'} codecs passes strict tsc and carries every type through a tree and a table, without eval`, async () => {
      const project = tempProject(samples());
      await outputOf(runCli(['generate', ...flags], { cwd: project.dir }));
      expect(project.read('src/iotdb.generated.ts').includes('encode(')).to.equal(flags.length > 0);
      expect(await compileAndRun(project)).to.include('The rows came back.');
    });
  }

  it('is short after init, and a second init keeps codecs that were added', async () => {
    const project = tempProject();
    const textAfter = async (...args) => {
      await outputOf(runCli(args, { cwd: project.dir }));
      return project.read('src/iotdb.generated.ts');
    };
    expect((await textAfter('init')).split('\n')).to.have.length.below(30);
    const withCodecs = await textAfter('generate', '--codecs');
    expect(await textAfter('init')).to.equal(withCodecs);
  });

  // Users commit these files. Never regenerate a fixture: add another beside it.
  for (const [file, shape] of [
    ['iotdb', 'without'],
    ['array-loops', 'with'],
  ]) {
    it(`of format 1, ${shape} loops for long arrays, still compiles and runs`, async () => {
      const project = tempProject({
        ...samples(),
        'src/iotdb.generated.ts': fixture(`first-release/${file}.generated.ts`),
      });
      expect(await compileAndRun(project)).to.include('The rows came back.');
    });
  }

  it('of the release for models without text still compiles, stores long arrays and refuses a misspelt field', async () => {
    const files = ['models.ts', 'main.ts', 'iotdb.generated.ts'].map((file) => [
      `src/${file}`,
      fixture(`numeric-release/${file}`),
    ]);
    const project = tempProject({ 'src/places.ts': placesSource(), ...Object.fromEntries(files) });
    expect(await compileAndRun(project)).to.include('The rows came back.');
  });

  it('keeps odd names as names, and tells apart classes of one name or of a name that it uses', async () => {
    const odd = ["'];process.exit(9);//", '*/ ${process.exit(9)} "\\', 'two\nlines\u2028'];
    const model = (head: string, leaf: string, members: string, tail = '') => `
      import { Device, Field, Key, Time } from 'iotdb-orm';
      import { PATH } from './places.js';
      void Key;
      @Device(PATH + '.${leaf}') ${head} { @Time() time!: Date; ${members} } ${tail}`;
    // With these, the encoder comes in parts.
    const spares = Array.from(
      { length: 40 },
      (_, at) => `@Field() s${at}?: ${at % 2 ? 'boolean' : 'string'};`,
    );
    const numbers = `@Field('DATE') day?: string; @Field() seen?: Date; @Field() on?: boolean; @Field() big?: bigint;
      @Field('INT64', { as: 'number' }) count?: number; @Field('FLOAT') level?: number;`;
    const oddMembers = odd.map((name, at) => `@Field({ name: 'f${at}' }) ${JSON.stringify(name)}!: number;`);
    const project = tempProject({
      'src/places.ts': placesSource(),
      'src/a.ts': model('export class Pump', 'a', oddMembers.join(' ')),
      'src/b.ts': model('class Pump', 'b', '@Field() b!: number;', 'export { Pump as "odd\'name" };'),
      'src/c.ts': model('export default class', 'c', `@Key() id!: string; @Field() c!: number; ${numbers}`),
      'src/d.ts': model('export class BigInt', 'd', '@Field() d!: bigint;' + spares.join('')),
      'src/main.ts': `
        import { type CodecRuntime, connect } from 'iotdb-orm';
        import { models } from './iotdb.generated.js';
        let codecsMade = 0;
        const counted = models.map((model) => ({
          ...model,
          codec: (runtime: CodecRuntime) => (codecsMade++, model.codec!(runtime as never)),
        }));
        const db = await connect({ models: counted });
        await db.schema.push();
        const rows = [Object.fromEntries(${JSON.stringify(odd)}.map((name, at) => [name, at])), { b: 4 }, { id: 'x', c: 5 }, { d: 6n, s39: true }];
        const found = [];
        for (const [at, { target }] of models.entries()) {
          await db.repository(target).insert({ time: new Date(1), ...rows[at] } as never);
          found.push(...(await db.repository(target).query().all()));
        }
        await db.close();
        console.log(JSON.stringify({ codecsMade, found }, (key, value) => key === 'time' ? undefined : typeof value === 'bigint' ? value + 'n' : value));`,
    });
    await outputOf(runCli(['generate', '--codecs'], { cwd: project.dir }));
    expect(JSON.parse(await compileAndRun(project))).to.deep.equal({
      codecsMade: 4,
      found: [
        { [odd[0]!]: 0, [odd[1]!]: 1, [odd[2]!]: 2 },
        { b: 4 },
        { id: 'x', c: 5 },
        { d: '6n', s39: true },
      ],
    });
  });
});
