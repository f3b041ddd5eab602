import { Command, InvalidArgumentError, Option } from 'commander';
import { shownPath } from '../../project/paths.js';

interface DevFlags {
  data: string;
  port: number;
  serverVersion?: string;
  home?: string;
}

const EXAMPLES = `
Examples:
  iotdb-orm dev
  iotdb-orm dev --port 6668 --data ../other-data
  iotdb-orm dev --home ~/apache-iotdb-1.3.7-all-bin`;

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number up to 65535.');
}

async function dev({ data, port, serverVersion, home }: DevFlags): Promise<void> {
  const { startServer } = await import('../../../src/testing/index.js');
  console.log('Starting IoTDB...');
  const server = await startServer({ directory: data, port, version: serverVersion, home, walMode: 'SYNC' });

  // One Ctrl-C arrives twice under npm, so a repeat must not cut the stop short.
  const interrupted = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
  console.log(`IoTDB is ready, on loopback only. Its data is in ${shownPath(server.directory)}.`);
  console.log(`\n  IOTDB_URL=${server.url}\n\nPress Ctrl-C to stop it.`);
  try {
    await Promise.race([interrupted, server.ended()]);
    console.log('Stopping IoTDB...');
  } finally {
    await server.stop();
  }
  console.log('Stopped. The data is kept.');
}

export function devCommand(): Command {
  return new Command('dev')
    .description('run a local IoTDB that keeps its data (needs a JDK, and Maven the first time)')
    .option('--data <directory>', 'where the data is kept', '.iotdb')
    .option('--port <number>', 'the port for clients', parsePort, 6667)
    .option('--server-version <release>', 'the IoTDB release to download (default: 2.0.1-beta)')
    .addOption(
      new Option(
        '--home <directory>',
        'run this unpacked IoTDB, with no Maven (default: IOTDB_HOME)',
      ).conflicts('serverVersion'),
    )
    .addHelpText('after', EXAMPLES)
    .action(dev);
}
