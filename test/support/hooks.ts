import { skipWhatNeedsTables } from './capabilities.js';
import { releaseServers } from './servers.js';

skipWhatNeedsTables();

export const mochaHooks = { afterAll: releaseServers };
