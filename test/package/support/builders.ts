import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, outputOf, run } from '../../codegen/support/run-cli.js';
import type { TempFolder } from '../../codegen/support/temp-project.js';
import { toolBin, tools } from './installation.js';

export interface SetUp {
  readonly format: 'esm' | 'cjs';
  readonly decorators: 'experimental' | 'standard';
}

export interface Builder {
  /** Whether it can tell the running program the types of properties. */
  readonly emitsMetadata: boolean;
  /** Builds the project in `folder`, and gives the arguments that make Node run it from there. */
  build(project: TempFolder, folder: string, setUp: SetUp): Promise<string[]>;
}

function tsc(name: string, script: () => string): Builder {
  return {
    emitsMetadata: true,
    async build(project, folder) {
      await outputOf(run(process.execPath, [script(), '--outDir', name], { cwd: project.path(folder) }));
      return [`${name}/main.js`];
    },
  };
}

export const BUILDERS: Record<string, Builder> = {
  'tsc 5': tsc('tsc-5', () => join(CHECKOUT, 'node_modules/typescript/lib/tsc.js')),
  'the newest tsc': tsc('tsc-newest', () => toolBin('typescript-newest', 'tsc')),

  tsx: {
    emitsMetadata: false,
    build: async () => [join(CHECKOUT, 'node_modules/tsx/dist/cli.mjs'), 'src/main.ts'],
  },

  'esbuild, bundled and minified': {
    emitsMetadata: false,
    async build(project, folder, { format }) {
      // Beyond the reach of node_modules, so that it must hold all it needs.
      const outfile = `${project.dir}-${folder}.${format === 'esm' ? 'mjs' : 'cjs'}`;
      await tools()('esbuild').build({
        entryPoints: [project.path(`${folder}/src/main.ts`)],
        outfile,
        format,
        bundle: true,
        minify: true,
        platform: 'node',
        target: 'node20',
      });
      return [outfile];
    },
  },

  swc: {
    emitsMetadata: true,
    async build(project, folder, { format, decorators }) {
      const legacy = { legacyDecorator: true, decoratorMetadata: true };
      const options = {
        jsc: {
          parser: { syntax: 'typescript', decorators: true },
          transform: decorators === 'experimental' ? legacy : { decoratorVersion: '2022-03' },
          target: 'es2022',
        },
        module: { type: format === 'esm' ? 'es6' : 'commonjs' },
      };
      for (const file of readdirSync(project.path(`${folder}/src`))) {
        const { code } = await tools()('@swc/core').transformFile(
          project.path(`${folder}/src/${file}`),
          options,
        );
        project.write({ [`${folder}/swc/${file.replace(/ts$/, 'js')}`]: code });
      }
      return ['swc/main.js'];
    },
  },
};
