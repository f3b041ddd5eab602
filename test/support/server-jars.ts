import { planServer } from '../../src/testing/server-options.js';
import { findJars } from '../../src/testing/server/server-jars.js';

/** The folder with the jars of the server under test, without starting it. */
export async function serverJars(): Promise<string> {
  return (await findJars(planServer({}))).directory;
}
