import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

function pagesUnder(folder: string): string[] {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : pagesUnder(path);
    return path.endsWith('.md') ? [path] : [];
  });
}

/** Every page of the manual, as a path from the repository's root. */
export const PAGES = ['README.md', 'CONTRIBUTING.md', ...pagesUnder('docs'), ...pagesUnder('examples')];

export function textOf(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8').replaceAll('\r\n', '\n');
}

const FENCED = /^( *)```(\w*)\n(.*?)^\1```$/gms;

/** A page without its code blocks. */
export function proseOf(page: string): string {
  return textOf(page).replace(FENCED, '');
}

/** A page's code blocks. `name` is set where the first line is `// src/name.ts`, and `line` is the fence's. */
export function blocksOf(page: string, ...languages: string[]) {
  const text = textOf(page);
  return [...text.matchAll(FENCED)]
    .filter(({ 2: language }) => languages.includes(language!))
    .map(({ index, 3: code }) => ({
      code: code!,
      line: text.slice(0, index).split('\n').length,
      name: /^\s*\/\/ src\/([\w./-]+\.ts)\b/.exec(code!)?.[1],
    }));
}
