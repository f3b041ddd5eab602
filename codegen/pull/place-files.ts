import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ModelError } from '../../src/core/errors.js';
import { refuseClashingModels } from '../../src/dialect/clashing-models.js';
import type { ModelDeclaration } from '../../src/model/declare/declaration.js';
import type { ModelDefinition } from '../../src/model/declare/definition.js';
import { extensionOf, type ModelStyle, type StyleFlags, styleOf } from '../project/model-style.js';
import type { SourceModel } from '../read/read-models.js';
import { readTextFile } from '../project/text-file.js';
import { classSource } from './class-source.js';
import type { PulledModel } from './declare-models.js';
import { defineSource } from './define-source.js';
import type { Warn } from './found-model.js';
import { fileStem, foldedName } from './names.js';

interface Destination {
  readonly folder: string;
  /** The project's own models, which pulled ones must not double. */
  readonly existing: readonly SourceModel[];
}

export interface PlaceOptions extends StyleFlags {
  readonly out?: string;
  readonly project?: string;
}

export interface PulledFile {
  readonly path: string;
  readonly text: string;
}

async function destination({ out, project }: PlaceOptions): Promise<Destination> {
  if (project === undefined && out !== undefined) return { folder: resolve(out), existing: [] };
  const { findConfig, isInProject, loadProject, sourceFolder } = await import('../project/project.js');
  if (project === undefined && !isInProject()) return { folder: resolve('src'), existing: [] };
  const { findModels } = await import('../read/read-models.js');
  const loaded = loadProject(findConfig(project));
  const folder = out === undefined ? sourceFolder(loaded) : resolve(out);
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

/** Gives each class a file that holds no class for another place, also where file names ignore case. */
class FileChooser {
  private readonly onDisk: ReadonlyMap<string, string>;
  private readonly reserved: Set<string>;
  private readonly extension: string;

  constructor(
    private readonly folder: string,
    private readonly style: ModelStyle,
    models: readonly PulledModel[],
  ) {
    this.extension = extensionOf(style, folder);
    const entries = existsSync(folder) ? readdirSync(folder) : [];
    this.onDisk = new Map(entries.map((entry) => [foldedName(entry), entry]));
    this.reserved = new Set(models.map(({ declaration }) => foldedName(this.fileName(declaration.name))));
  }

  private fileName(className: string): string {
    return fileStem(className) + this.extension;
  }

  private source(declaration: ModelDeclaration): string {
    return this.style === 'decorators' ? classSource(declaration) : defineSource(declaration, this.style);
  }

  async choose(declaration: ModelDeclaration): Promise<PulledFile> {
    for (let number = 1; ; number++) {
      const name = number === 1 ? declaration.name : `${declaration.name}_${number}`;
      const wanted = this.fileName(name);
      if (number > 1 && this.reserved.has(foldedName(wanted))) continue;
      const found = this.onDisk.get(foldedName(wanted));
      const file = { path: join(this.folder, found ?? wanted), text: this.source({ ...declaration, name }) };
      if (found !== undefined) {
        const { declaredLocations } = await import('./declared-location.js');
        const locations = declaredLocations(readTextFile(file.path));
        // Whether a file without a model may be replaced is the user's to say.
        const isOurs =
          locations.length === 0 ? found === wanted : locations.includes(declaredLocations(file.text)[0]!);
        if (!isOurs) continue;
      }
      this.reserved.add(foldedName(wanted));
      return file;
    }
  }
}

/** The file for each model. Without `out`, those that the project has in another file are left out. */
export async function placeFiles(
  models: readonly PulledModel[],
  options: PlaceOptions,
  warn: Warn,
): Promise<{ folder: string; files: PulledFile[] }> {
  const { folder, existing } = await destination(options);
  const chooser = new FileChooser(folder, styleOf(options), models);
  const files: PulledFile[] = [];
  for (const { declaration, definition } of models) {
    const file = await chooser.choose(declaration);
    const twin = existing.find(
      (model) => resolve(model.file) !== file.path && clash(model.definition, definition),
    );
    if (!twin || options.out !== undefined) files.push(file);
    if (!twin) continue;
    const reason = `${twin.definition.name} (${twin.position}) has its place`;
    warn(
      options.out === undefined
        ? `${declaration.name} is left out: ${reason}. --out writes it all the same.`
        : `${declaration.name} is written, but ${reason}.`,
    );
  }
  return { folder, files };
}
