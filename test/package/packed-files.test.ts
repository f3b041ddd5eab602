import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { CHECKOUT, outputOf, run } from '../codegen/support/run-cli.js';
import { MANIFEST, projectWithTarball, tarball, toolBin } from './support/installation.js';

const STUDIO_PAGE = ['index.html', 'icon.svg', 'main.js', 'main.css'].map(
  (name) => `dist/studio/page/${name}`,
);

describe('the packed package', function () {
  this.timeout(600_000);

  it('holds the output of present sources, a readme and a licence, and nothing else', async () => {
    const { files } = await tarball();
    const sourceOf = (file: string) =>
      /^dist\/((?:src|codegen|thrift)\/.+)\.(?:js|js\.map|d\.ts)$/.exec(file)?.[1];
    const isChunk = (file: string) => /^dist\/chunks\/[\w-]+\.js(?:\.map)?$/.test(file);
    const others = files
      .map((file) => file.replace('dist/cjs/', 'dist/'))
      .filter((file) => !isChunk(file) && !existsSync(join(CHECKOUT, `${sourceOf(file)}.ts`)));
    expect(others).to.have.members([
      'LICENSE',
      'README.md',
      'package.json',
      'dist/package.json',
      'dist/LICENSES.md',
      ...STUDIO_PAGE,
    ]);
  });

  it('has a source map with its source for each ES module, and the licence that it names', async () => {
    const project = await projectWithTarball();
    const read = (file: string) => project.read(`node_modules/iotdb-orm/${file}`);
    const modules = (await tarball()).files.filter((file) =>
      /^dist\/(?!cjs\/|studio\/page\/).*\.js$/.test(file),
    );
    expect(modules).to.include('dist/src/index.js');
    const maps = modules.map((file) => JSON.parse(read(`${file}.map`)));
    for (const { sources, sourcesContent = [] } of maps)
      expect(sourcesContent).to.have.length(sources.length);
    expect(maps.flatMap(({ sources }) => sources)).to.include('../../src/client/connect.ts');
    expect(MANIFEST.license).to.equal('Apache-2.0');
    expect(read('LICENSE')).to.match(/Apache License\s+Version 2\.0/);
  });

  it('loads without its optional peers, and without the compiler', async () => {
    const project = await projectWithTarball();
    const program = `
      for (const entry of ['iotdb-orm', 'iotdb-orm/session', 'iotdb-orm/testing']) require(entry);
      console.log(Object.keys(require.cache).join('\\n'));`;
    const loaded = await outputOf(run(process.execPath, ['-e', program], { cwd: project.dir }));
    expect(loaded).to.include('reflect-metadata');
    expect(loaded).not.to.match(/ts-morph|commander|class-validator/);
    expect(['apache-arrow', '@nestjs'].filter((name) => project.has(`node_modules/${name}`))).to.deep.equal(
      [],
    );
  });

  it('satisfies publint', async () => {
    const args = [toolBin('publint', 'publint'), '--strict', (await tarball()).path];
    expect(await outputOf(run(process.execPath, args))).to.include('All good!');
  });

  it('satisfies arethetypeswrong', async () => {
    const attw = toolBin('@arethetypeswrong/cli', 'attw');
    const args = [attw, (await tarball()).path, '--no-definitely-typed'];
    expect(await outputOf(run(process.execPath, args))).to.include('No problems found');
  });
});
