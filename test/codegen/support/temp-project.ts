import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { CHECKOUT, type Outcome, run, SHORT_RUN } from './run-cli.js';

/** By path within the project. An object is written as JSON; `null` leaves a default file out. */
export type Files = Record<string, string | Uint8Array | object | null>;

export const STRICT_OPTIONS = {
  target: 'ES2022',
  lib: ['ES2022'],
  module: 'NodeNext',
  rootDir: 'src',
  outDir: 'dist',
  types: ['node'],
  strict: true,
  experimentalDecorators: true,
  exactOptionalPropertyTypes: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  noUnusedParameters: true,
  verbatimModuleSyntax: true,
  declaration: true,
  skipLibCheck: true,
};

let parent: string | undefined;

/** A folder outside the checkout, removed when the process ends. */
export class TempFolder {
  readonly dir: string;

  constructor(files: Files = {}) {
    if (!parent) {
      parent = realpathSync(mkdtempSync(join(tmpdir(), 'iotdb-orm-projects-')));
      process.on('exit', () => rmSync(parent!, { recursive: true, force: true }));
    }
    this.dir = mkdtempSync(join(parent, 'a project '));
    this.write(files);
  }

  path(file: string): string {
    return join(this.dir, file);
  }

  has(file: string): boolean {
    return existsSync(this.path(file));
  }

  read(file: string): string {
    return readFileSync(this.path(file), 'utf8');
  }

  write(files: Files): void {
    for (const [file, content] of Object.entries(files)) {
      if (content === null) continue;
      mkdirSync(dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === 'string' || content instanceof Uint8Array;
      writeFileSync(this.path(file), isRaw ? content : `${JSON.stringify(content, null, 2)}\n`);
    }
  }

  link(file: string, target: string): void {
    mkdirSync(dirname(this.path(file)), { recursive: true });
    symlinkSync(target, this.path(file), 'junction');
  }
}

/** A strict ESM project, sources in src/, in which 'iotdb-orm' is this checkout's build. */
export function tempProject(files: Files = {}): TempFolder {
  const project = new TempFolder({
    'package.json': { name: 'app', private: true, type: 'module' },
    'tsconfig.json': { compilerOptions: STRICT_OPTIONS, include: ['src'] },
    ...files,
  });
  project.link('node_modules/iotdb-orm', CHECKOUT);
  for (const name of ['class-validator', '@types/node']) {
    project.link(`node_modules/${name}`, join(CHECKOUT, 'node_modules', name));
  }
  return project;
}

/** Type-checks a project and emits it to dist/. */
export function compile(project: TempFolder): Promise<Outcome> {
  return run(process.execPath, [SHORT_RUN, join(CHECKOUT, 'node_modules/typescript/lib/tsc.js')], {
    cwd: project.dir,
  });
}
