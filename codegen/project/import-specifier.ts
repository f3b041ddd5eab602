import { dirname, extname, relative, sep } from 'node:path';
import { ts } from 'ts-morph';
import { isInModulePackage } from './model-style.js';

/** Whether a file's imports end up with Node's ES module loader, which guesses no extensions. */
function needsExtensions(options: ts.CompilerOptions, importer: string): boolean {
  if (importer.endsWith('.mts')) return true;
  // Some bundlers do not look for a .ts file behind a .js import.
  if (options.moduleResolution === ts.ModuleResolutionKind.Bundler && options.noEmit) return false;
  return isInModulePackage(dirname(importer));
}

/** How `importer` names `target`, in the way that the project's compiler and runtime both follow. */
export function importSpecifier(options: ts.CompilerOptions, importer: string, target: string): string {
  const relativePath = relative(dirname(importer), target).split(sep).join('/');
  const path = relativePath.startsWith('../') ? relativePath : `./${relativePath}`;
  if (/\.m?js$/.test(importer)) return path;
  if (options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions) return path;

  const extension = extname(path);
  const stem = path.slice(0, -extension.length);
  if (/^\.[cm]/.test(extension)) return stem + extension.replace('t', 'j');
  if (!needsExtensions(options, importer)) return stem;
  return stem + (extension.endsWith('x') && options.jsx === ts.JsxEmit.Preserve ? '.jsx' : '.js');
}
