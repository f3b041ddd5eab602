import { join, resolve } from 'node:path';
import { ModelError } from '../../src/core/errors.js';
import { refuseClashingModels } from '../../src/dialect/clashing-models.js';
import type { ModelDefinition } from '../../src/model/definition.js';
import { findUpwards } from '../paths.js';
import type { SourceModel } from '../read-models.js';
import { classSource } from './class-source.js';
import type { PulledModel } from './declare-models.js';
import type { Warn } from './found-model.js';
import { fileStem } from './names.js';

interface Destination {
  readonly folder: string;
  /** The project's own models, which pulled ones must not double. */
  readonly existing: readonly SourceModel[];
}

export interface PlaceOptions {
  readonly out?: string;
  readonly project?: string;
}

export interface PulledFile {
  readonly path: string;
  readonly text: string;
}

async function destination({ out, project }: PlaceOptions): Promise<Destination> {
  if (out !== undefined) return { folder: resolve(out), existing: [] };
  if (project === undefined && !findUpwards('tsconfig.json', '.'))
    return { folder: resolve('src'), existing: [] };
  const { findConfig, loadProject, sourceFolder } = await import('../project.js');
  const { findModels } = await import('../read-models.js');
  const folder = sourceFolder(loadProject(findConfig(project)));
  try {
    return { folder, existing: findModels({ project }).models };
  } catch (error) {
    // A broken model may be the very reason for pulling it afresh.
    if (error instanceof ModelError) return { folder, existing: [] };
    throw error;
  }
}

function clash(one: ModelDefinition, other: ModelDefinition): boolean {
  try {
    refuseClashingModels([one, other]);
    return false;
  } catch {
    return true;
  }
}

/** The file for each model, leaving out those that the project has already, in another file. */
export async function placeFiles(
  models: readonly PulledModel[],
  options: PlaceOptions,
  warn: Warn,
): Promise<{ folder: string; files: PulledFile[] }> {
  const { folder, existing } = await destination(options);
  const files = models.flatMap(({ declaration, definition }) => {
    const path = join(folder, `${fileStem(declaration.name)}.ts`);
    const twin = existing.find(
      (model) => resolve(model.file) !== path && clash(model.definition, definition),
    );
    if (!twin) return [{ path, text: classSource(declaration) }];
    warn(
      `${declaration.name} is left out: ${twin.definition.name} (${twin.position}) has its place. --out writes it all the same.`,
    );
    return [];
  });
  return { folder, files };
}
