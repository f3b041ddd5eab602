import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createNamespace } from '../../../src/testing/index.js';
import { CHECKOUT, outputOf, run } from '../../codegen/support/run-cli.js';
import type { Files } from '../../codegen/support/temp-project.js';
import { sharedServer } from '../../support/servers.js';
import { installedCli, projectWithTarball, tools } from './installation.js';

/** Gives the tests of the enclosing `describe` a namespace each, and the means to make packages that use it. */
export function subProjects() {
  let namespace: Awaited<ReturnType<typeof createNamespace>>;
  beforeEach(async () => (namespace = await createNamespace({ url: (await sharedServer()).url })));
  afterEach(() => namespace.drop());

  /** A package within the one installation of the tarball. `fixtures` is a folder of files to start with. */
  return async function subProject(name: string, files: Files, fixtures?: string) {
    const project = await projectWithTarball();
    const options = { cwd: project.path(name), env: { IOTDB_URL: namespace.url } };
    const write = (more: Files) =>
      project.write(
        Object.fromEntries(Object.entries(more).map(([file, text]) => [`${name}/${file}`, text])),
      );
    if (fixtures)
      cpSync(new URL(`../fixtures/${fixtures}`, import.meta.url), options.cwd, { recursive: true });
    write(files);
    return {
      options,
      namespace: namespace.name,
      write,
      read: (file: string) => project.read(`${name}/${file}`),
      has: (file: string) => project.has(`${name}/${file}`),
      node: (args: string[], node = process.execPath) => outputOf(run(node, args, options)),
      cli: (...args: string[]) => outputOf(run(process.execPath, [installedCli(project), ...args], options)),
      /** Installs a package of scripts/tools here. */
      linkTool(tool: string, as = tool) {
        tools();
        project.link(`${name}/node_modules/${as}`, join(CHECKOUT, 'scripts/tools/node_modules', tool));
      },
      /** Puts a copy of the installed package here, where it finds the peers that are linked here. */
      installBeside(...peers: string[]) {
        const [from, to] = ['', name].map((folder) => project.path(join(folder, 'node_modules/iotdb-orm')));
        cpSync(from!, to!, { recursive: true });
        for (const peer of peers)
          project.link(`${name}/node_modules/${peer}`, join(CHECKOUT, 'node_modules', peer));
      },
    };
  };
}
