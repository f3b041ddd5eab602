import { expect } from 'chai';
import { planGeneration } from '../../codegen/generate.js';
import { modelSource } from './support/model-source.js';
import { compileAndRun, placesSource } from './support/round-trip.js';
import { runCli } from './support/run-cli.js';
import { tempProject } from './support/temp-project.js';

describe('fields with a list of values', () => {
  it('are asked for where only the type lists them, and read from constants and enums', () => {
    const members = `@Field() state!: 'on' | 'off' | null;
      @Field({ values: [...STATES, 'idle'] }) listed!: 'on' | 'off' | 'idle';
      @Field({ values: Object.values(Mode) }) mode!: Mode;
      @Field('INT32', { values: [-1, 1] }) sign!: -1 | 1;
      @Field() text!: string; @Field() flag!: boolean;`;
    const constants = "const STATES = ['on', 'off'] as const; enum Mode { Auto = 'auto', Hand = 'hand' }";
    const { dir } = tempProject({ 'src/pump.ts': modelSource(members) + constants });
    const { warnings, models } = planGeneration({ project: dir });
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('pump.ts:5:').and.include("{ values: ['on', 'off'] }");
    expect(models[0]!.definition.fields.map(({ values }) => values)).to.deep.equal([
      null,
      ['on', 'off', 'idle'],
      ['auto', 'hand'],
      [-1, 1],
      null,
      null,
    ]);
  });

  it('refuse another value in generated code, in the tree and in a table', async () => {
    const members =
      "@Key() id!: string; @Time() time!: Date; @Field({ values: ['on', 'off'] }) state!: 'on' | 'off';";
    const project = tempProject({
      'src/places.ts': placesSource(),
      'src/models.ts': `import { Device, Field, Key, Time } from 'iotdb-orm';
        import { PATH, TABLE } from './places.js';
        @Device(PATH) export class InTree { ${members} }
        @Device(TABLE) export class InTable { ${members} }`,
      'src/main.ts': `import { connect } from 'iotdb-orm';
        import { models } from './iotdb.generated.js';
        import { InTable, InTree } from './models.js';
        const db = await connect({ models });
        await db.schema.push();
        for (const repository of [db.repository(InTree), db.repository(InTable)]) {
          for (const [at, state] of ['on', 'of'].entries()) {
            const row = { id: 'a', time: new Date(at), state: state as 'on' };
            await repository.insert(row).catch((error: Error) => console.log(error.name));
          }
          console.log((await repository.query().all()).map(({ state }) => state).join());
        }
        await db.close();`,
    });
    expect(await runCli(['generate'], { cwd: project.dir })).to.include({ code: 0, stderr: '' });
    expect(await compileAndRun(project)).to.equal('ValidationError\non\n'.repeat(2));
  });
});
