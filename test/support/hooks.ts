import { releaseServers } from './servers.js';

export const mochaHooks = { afterAll: releaseServers };
