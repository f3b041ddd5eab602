// ESLint rules for the order of the layers, and against circles between files or sibling folders. The published rules
// against circles skip `import type`, and know nothing of folders.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const savedImports = new Map();

function importsIn(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ pos, target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')) }))
    .filter(({ target }) => existsSync(target));
}

function importedFiles(file) {
  if (!savedImports.has(file)) savedImports.set(file, importsIn(file, readFileSync(file, 'utf8')));
  return savedImports.get(file).map(({ target }) => target);
}

/** The sub-folder of `parent` that holds the file, if any. */
function folderIn(parent, file) {
  const [first, ...rest] = relative(parent, file).split(sep);
  return first === '..' || rest.length === 0 ? undefined : join(parent, first);
}

const savedSiblings = new Map();

function importedSiblings(folder) {
  if (!savedSiblings.has(folder)) {
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
    const targets = files.flatMap((name) => importedFiles(join(folder, name)));
    savedSiblings.set(folder, new Set(targets.flatMap((target) => folderIn(dirname(folder), target) ?? [])));
  }
  return savedSiblings.get(folder);
}

/** The shortest chain of imports from `start` to `goal`. */
function chain(start, goal, next) {
  const chains = new Map([[start, [start]]]);
  for (const [node, path] of chains) {
    if (node === goal) return path;
    for (const target of next(node)) if (!chains.has(target)) chains.set(target, [...path, target]);
  }
  return undefined;
}

function folderCircle(file, target) {
  let parent = dirname(file);
  while (relative(parent, target).startsWith('..')) parent = dirname(parent);
  const [from, to] = [folderIn(parent, file), folderIn(parent, target)];
  return from && to && chain(to, from, importedSiblings);
}

const noCircles = {
  meta: { type: 'problem', schema: [] },
  create: ({ filename, sourceCode, cwd, report }) => ({
    Program() {
      for (const { pos, target } of importsIn(filename, sourceCode.text)) {
        const circle = chain(target, filename, importedFiles) ?? folderCircle(filename, target);
        if (!circle) continue;
        const names = [circle.at(-1), ...circle].map((name) => relative(cwd, name));
        report({ loc: sourceCode.getLocFromIndex(pos), message: `Import circle: ${names.join(' > ')}.` });
      }
    },
  }),
};

/** Its option lists the layers from the top, each as a list of folders. */
const pointDown = {
  meta: { type: 'problem', schema: [{ type: 'array' }] },
  create: ({ filename, sourceCode, cwd, report, options: [layers] }) => ({
    Program() {
      const layerOf = (file) =>
        layers.findIndex((row) => row.some((folder) => file.startsWith(join(cwd, folder, sep))));
      const own = layerOf(filename);
      for (const { pos, target } of importsIn(filename, sourceCode.text)) {
        const other = layerOf(target);
        if (other < 0 || other >= own) continue;
        report({
          loc: sourceCode.getLocFromIndex(pos),
          message: `${layers[own].join(', ')} lies below ${layers[other].join(', ')} and may not import from it.`,
        });
      }
    },
  }),
};

export const importRules = { rules: { 'no-circles': noCircles, 'point-down': pointDown } };
