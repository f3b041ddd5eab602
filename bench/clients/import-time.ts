import { serveCommands } from './commands.js';

await serveCommands(async () => async () => void (await import('iotdb-orm')));
