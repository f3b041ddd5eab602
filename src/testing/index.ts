export type { LocalNode, LocalServer, ServerAddress } from './local-server.js';
export { LocalServerError, type LocalServerErrorCode } from './local-server-error.js';
export type { ServerOptions } from './server-options.js';
export { startServer } from './start-server.js';
export { createNamespace, type Namespace, type NamespaceOptions } from './test-namespace.js';
