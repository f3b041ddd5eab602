import { resolveJars, serverArtifact } from '../../src/testing/server/maven-jars.js';

/** The folder with the jars of the tested release, without starting a server. */
export function serverJars(): Promise<string> {
  return resolveJars(serverArtifact('2.0.1-beta'), console.error);
}
