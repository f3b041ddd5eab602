import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { connect, QueryError } from 'iotdb-orm';
import { createNamespace } from 'iotdb-orm/testing';
import { Load, startSampling } from './sampler.js';

await using place = await createNamespace();
await using db = await connect({ url: place.url, models: [Load] });
await db.schema.push();
const loads = db.repository(Load);
const sampling = startSampling(loads.writer({ maxDelay: '500ms' }));

/** However long the range, a series has at most four points for each bucket, and keeps every peak. */
async function series(parameters: URLSearchParams) {
  const to = Date.now();
  const from = to - Number(parameters.get('seconds')) * 1000;
  const buckets = Number(parameters.get('buckets'));
  const recent = loads.query().range(from, to);
  const [cpu, memory] = await Promise.all([
    recent.downsample('cpu', { buckets }).columns(),
    recent.downsample('memory', { buckets }).columns(),
  ]);
  return { from, to, cpu: [[...cpu.time], [...cpu.cpu]], memory: [[...memory.time], [...memory.memory]] };
}

// This file runs from examples/dist/live-chart.
const own = (name: string) => new URL(`../../live-chart/${name}`, import.meta.url);
const FILES = new Map<string, [type: string, file: URL]>([
  ['/', ['text/html; charset=utf-8', own('page.html')]],
  ['/uplot.js', ['text/javascript', new URL(import.meta.resolve('uplot/dist/uPlot.esm.js'))]],
  ['/uplot.css', ['text/css', new URL(import.meta.resolve('uplot/dist/uPlot.min.css'))]],
]);

const server = createServer(async (request, response) => {
  const answer = (status: number, type: string, body: string | Buffer) =>
    void response.writeHead(status, { 'content-type': type }).end(body);
  try {
    const { pathname, searchParams } = new URL(request.url!, 'http://localhost');
    const [type, file] = FILES.get(pathname) ?? [];
    if (type && file) answer(200, type, await readFile(file));
    else if (pathname === '/series')
      answer(200, 'application/json', JSON.stringify(await series(searchParams)));
    else answer(404, 'text/plain', 'Not found');
  } catch (error) {
    answer(error instanceof QueryError ? 400 : 500, 'text/plain', (error as Error).message);
  }
}).listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
await once(server, 'listening');
console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port} in a browser. Ctrl-C stops it.`);

await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
clearInterval(sampling);
server.close().closeAllConnections();
