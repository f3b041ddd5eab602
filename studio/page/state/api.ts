import { useEffect, useState } from 'preact/hooks';
import type { Endpoints } from '../../protocol.js';

const RETRY_MILLIS = 2000;

export interface Failure {
  /** `database` and `studio` say which of the two cannot be reached. Such a request is repeated until it can. */
  kind: 'database' | 'studio' | 'request';
  message: string;
}

export interface Loaded<T> {
  /** The last reply. It stays while the next one loads, and through an outage. */
  reply?: T;
  failure?: Failure;
  /** Whether the reply is still that of an earlier request. */
  loading: boolean;
  reload(): void;
}

export function apiUrl(name: string, request: unknown): string {
  return request === null ? `api/${name}` : `api/${name}?q=${encodeURIComponent(JSON.stringify(request))}`;
}

async function load<T>(url: string, signal: AbortSignal): Promise<{ reply: T } | { failure: Failure }> {
  try {
    const response = await fetch(url, { signal });
    if (response.ok) return { reply: await response.json() };
    const isJson = response.headers.get('Content-Type')?.includes('json');
    const message = isJson ? (await response.json()).error : (await response.text()) || response.statusText;
    return { failure: { kind: response.status === 503 ? 'database' : 'request', message } };
  } catch {
    return {
      failure: { kind: 'studio', message: 'Run `iotdb-orm studio` again, and open the address it prints.' },
    };
  }
}

/** Sends a request whenever it changes, and cancels the one before. `every` repeats it while the tab is visible. */
export function useApi<N extends keyof Endpoints>(
  name: N,
  request: Endpoints[N]['request'],
  every?: number,
): Loaded<Endpoints[N]['reply']> {
  type Reply = Endpoints[N]['reply'];
  const url = apiUrl(name, request);
  const [reloads, setReloads] = useState(0);
  const key = `${reloads} ${url}`;
  const [state, setState] = useState<{ key?: string; reply?: Reply; failure?: Failure }>({});

  useEffect(() => {
    const stop = new AbortController();
    let timer: number | undefined;
    const repeat = (millis: number): void => {
      timer = setTimeout(() => (document.hidden ? repeat(millis) : void run()), millis);
    };
    const run = async (): Promise<void> => {
      const result = await load<Reply>(url, stop.signal);
      if (stop.signal.aborted) return;
      const isOutage = 'failure' in result && result.failure.kind !== 'request';
      setState((old) => ({ key, reply: isOutage && old.key === key ? old.reply : undefined, ...result }));
      if (isOutage || every) repeat(isOutage ? RETRY_MILLIS : every!);
    };
    void run();
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [key, every]);

  const loading = state.key !== key;
  return {
    reply: state.reply,
    failure: loading ? undefined : state.failure,
    loading,
    reload: () => setReloads(reloads + 1),
  };
}
