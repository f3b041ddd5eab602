// node:test gives each file a process. They share the server that this one starts, unless IOTDB_URL names another.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { startServer } from 'iotdb-orm/testing';

process.env.IOTDB_URL ||= (await startServer()).url;

const cwd = import.meta.dirname;
const files = readdirSync(cwd).filter((name) => name.endsWith('.test.ts'));
const { status } = spawnSync(process.execPath, ['--import=tsx', '--test', ...files], {
  cwd,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
