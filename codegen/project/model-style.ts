import { readManifest } from './package-manifest.js';
import { findUpwards } from './paths.js';

/** How new models are written: as decorated classes, or with `defineDevice` in TypeScript or JavaScript. */
export type ModelStyle = 'decorators' | 'ts' | 'js';

export interface StyleFlags {
  readonly js?: boolean;
  readonly decorators?: boolean;
}

export function styleOf({ js, decorators }: StyleFlags): ModelStyle {
  if (js) return 'js';
  return decorators === false ? 'ts' : 'decorators';
}

/** Whether the package around a folder has `"type": "module"`. */
export function isInModulePackage(folder: string): boolean {
  const manifest = findUpwards('package.json', folder);
  return manifest !== undefined && readManifest(manifest).type === 'module';
}

/** The extension of new files. Node runs those without decorators as they are, so it must mark an ES module. */
export function extensionOf(style: ModelStyle, folder: string): string {
  if (style === 'decorators') return '.ts';
  return isInModulePackage(folder) ? `.${style}` : `.m${style}`;
}
