import { dirname, relative } from 'node:path';
import { ts } from 'ts-morph';
import { ModelError } from '../../src/core/errors.js';
import { refuseClashingModels } from '../../src/dialect/clashing-models.js';
import { shownPath } from '../project/paths.js';
import { modelSites, ProgramLoader } from '../project/program.js';
import { type FileListener, findConfig, loadProject, type Project } from '../project/project.js';
import { readCall } from './read-call.js';
import { readClass } from './read-class.js';
import type { SourceModel } from './source-model.js';

export type { SourceModel };

export interface ReadOptions {
  /** A `tsconfig.json`, `jsconfig.json` or `package.json`, or its folder. @default the nearest */
  readonly project?: string;
  readonly onFile?: FileListener;
}

export interface ProjectModels {
  readonly project: Project;
  readonly models: SourceModel[];
}

/** A test's own models are no part of the application's schema. */
const TEST_FILE = /[.-](?:test|spec)\.[cm]?[jt]sx?$|(?:^|[\\/])__tests__[\\/]/;
const SOURCE_FILE = /(?<!\.d)\.[cm]?[jt]sx?$/;

function modelsIn(program: ts.Program, fileNames: readonly string[]): SourceModel[] {
  return fileNames
    .flatMap((fileName) => modelSites(program.getSourceFile(fileName)!))
    .flatMap(
      (site) => (ts.isCallExpression(site) ? readCall(program, site) : readClass(program, site)) ?? [],
    );
}

function refuseClashes(models: readonly SourceModel[]): void {
  models.forEach((one, at) => {
    for (const other of models.slice(at + 1)) {
      try {
        refuseClashingModels([one.definition, other.definition]);
      } catch (error) {
        if (!(error instanceof ModelError)) throw error;
        throw new ModelError(`${one.position} and ${other.position}: ${error.message}`);
      }
    }
  });
}

function ownModels(project: Project, onFile?: FileListener): SourceModel[] {
  const loader = new ProgramLoader(project, onFile);
  const folder = dirname(project.configPath);
  const sources = project.fileNames
    .filter((name) => SOURCE_FILE.test(name) && !TEST_FILE.test(relative(folder, name)))
    .sort();
  const candidates = loader.candidates(sources);
  if (candidates.length === 0) return [];
  // What the narrow program leaves out shows as an error or as `any`. Only then is the whole one worth its time.
  try {
    const models = modelsIn(loader.narrow(candidates), candidates);
    if (!models.some(({ hasAny }) => hasAny)) return models;
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
  }
  return modelsIn(loader.whole(), candidates);
}

/** The models of a project, by file and then in order of appearance. There may be none. */
export function findModels({ project: given, onFile }: ReadOptions): ProjectModels {
  const root = loadProject(findConfig(given), onFile);
  const projects = root.parts.length > 0 ? root.parts.map((part) => loadProject(part, onFile)) : [root];
  const all = projects.map((project) => ({ project, models: ownModels(project, onFile) }));
  const [found = all[0]!, second] = all.filter(({ models }) => models.length > 0);
  if (second) {
    const [one, other] = [found, second].map(({ project }) => shownPath(project.configPath));
    throw new ModelError(`Both ${one} and ${other} have models. Name one with --project.`);
  }
  refuseClashes(found.models);
  return found;
}

/** As `findModels`, but a project without models is an error: it is probably the wrong one. */
export function readProject(options: ReadOptions): ProjectModels {
  const found = findModels(options);
  if (found.models.length > 0) return found;
  throw new ModelError(
    `No class in the files of ${shownPath(found.project.configPath)} has the @Device of 'iotdb-orm', and none comes from its defineDevice. ` +
      'Check which files it includes, name another project with --project, or run `iotdb-orm init` for a first model.',
  );
}

/** Reads the models of a project from its source, without running any of it. */
export function readModels(options: ReadOptions = {}): SourceModel[] {
  return readProject(options).models;
}
