import { expect } from 'chai';
import { placesSource } from '../codegen/support/round-trip.js';
import { outputOf, run } from '../codegen/support/run-cli.js';
import type { TempFolder } from '../codegen/support/temp-project.js';
import { sharedServer } from '../support/servers.js';
import { BUILDERS, type SetUp } from './support/builders.js';
import { fixture, installedCli, projectWithTarball, toolBin } from './support/installation.js';

const SET_UPS: (SetUp & { module: string })[] = [
  { format: 'esm', decorators: 'experimental', module: 'NodeNext' },
  { format: 'esm', decorators: 'standard', module: 'NodeNext' },
  // Under tsc 5 this means the old module resolution, which does not read "exports".
  { format: 'cjs', decorators: 'experimental', module: 'CommonJS' },
  { format: 'cjs', decorators: 'standard', module: 'NodeNext' },
];
const STORED_AND_CHECKED = '1.5 INVALID_ROW';
const places = placesSource();

for (const setUp of SET_UPS) {
  const { format, decorators, module } = setUp;
  const isExperimental = decorators === 'experimental';
  const folder = `${format}-${decorators}`;

  describe(`a consumer in ${format} with ${decorators} decorators, on the oldest and the newest Node`, function () {
    this.timeout(600_000);
    let project: TempFolder;
    const builds = new Map<string, Promise<string[]>>();

    before(async () => {
      project = await projectWithTarball();
      const compilerOptions = {
        module,
        target: 'ES2022',
        lib: ['ES2022'],
        rootDir: 'src',
        types: ['node'],
        strict: true,
        skipLibCheck: true,
        experimentalDecorators: isExperimental,
        emitDecoratorMetadata: isExperimental,
      };
      project.write({
        [`${folder}/package.json`]: { type: format === 'esm' ? 'module' : 'commonjs' },
        [`${folder}/tsconfig.json`]: { compilerOptions, include: ['src'] },
        [`${folder}/src/places.ts`]: places,
        [`${folder}/src/gauges.ts`]: fixture('consumer/gauges.ts'),
        [`${folder}/src/main.ts`]: fixture('consumer/main.ts'),
      });
      await outputOf(
        run(process.execPath, [installedCli(project), 'generate'], { cwd: project.path(folder) }),
      );
      for (const [name, { build }] of Object.entries(BUILDERS))
        builds.set(name, build(project, folder, setUp));
      await Promise.allSettled(builds.values());
    });

    for (const [name, { emitsMetadata }] of Object.entries(BUILDERS)) {
      it(`works with and without generate when built by ${name}`, async () => {
        const args = await builds.get(name)!;
        const options = { cwd: project.path(folder), env: { IOTDB_URL: (await sharedServer()).url } };
        const outputs = await Promise.all(
          ['node-oldest', 'node-newest'].map((node) => outputOf(run(toolBin(node, 'node'), args, options))),
        );
        for (const output of outputs) {
          expect(JSON.parse(output)).to.deep.equal({
            generated: STORED_AND_CHECKED,
            declared: STORED_AND_CHECKED,
            reflected: emitsMetadata && isExperimental ? STORED_AND_CHECKED : 'INVALID_MODEL',
            session: 'function',
          });
        }
      });
    }
  });
}
