import { type RunOptions, startCli } from '../../codegen/support/run-cli.js';

/** The built command, running. */
export async function runStudio(args: string[], options: RunOptions) {
  const { child, exited, printed } = startCli(['studio', ...args], options);
  const [url] = await printed(/http:\/\/\S+(?=\n)/);
  const apiUrl = (name: string, request?: object) =>
    `${url}api/${name}${request ? `?q=${encodeURIComponent(JSON.stringify(request))}` : ''}`;
  return {
    url,
    apiUrl,
    /** The reply to a request that must succeed. */
    async ask(name: string, request?: object): Promise<any> {
      const response = await fetch(apiUrl(name, request));
      if (!response.ok) throw new Error(`${response.status}: ${await response.text()}`);
      return response.json();
    },
    stop() {
      child.kill('SIGINT');
      return exited;
    },
  };
}

export type RunningStudio = Awaited<ReturnType<typeof runStudio>>;
