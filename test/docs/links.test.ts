import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect } from 'chai';
import { PAGES, proseOf, ROOT } from './pages.js';

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading!
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function relativeLinksOf(page: string) {
  return [...proseOf(page).matchAll(/\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].map(
    ([, path, anchor]) => ({
      file: path ? posix.join(posix.dirname(page), path) : page,
      anchor,
    }),
  );
}

describe('the links of the docs', () => {
  for (const page of PAGES) {
    it(`lead to existing files and headings in ${page}`, () => {
      const broken = relativeLinksOf(page).filter(
        ({ file, anchor }) => !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor)),
      );
      expect(broken, JSON.stringify(broken)).to.deep.equal([]);
    });
  }

  it('name only source files and folders that exist, for contributors', () => {
    const named = ['CONTRIBUTING.md', 'docs/architecture.md'].flatMap((page) =>
      [...proseOf(page).matchAll(/`((?:src|codegen|test|thrift)\/[\w./-]*)`/g)].map(([, path]) => path!),
    );
    expect(named).to.not.be.empty;
    expect(named.filter((path) => !existsSync(join(ROOT, path)))).to.deep.equal([]);
  });

  it('lead from the README to every page under docs/', () => {
    const linked = relativeLinksOf('README.md').map(({ file }) => file);
    expect(linked).to.include.members(PAGES.filter((page) => page.startsWith('docs/')));
  });
});
