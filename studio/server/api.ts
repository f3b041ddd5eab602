import type { HttpBindings } from '@hono/node-server';
import { type Context, Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { ArgumentError, type Client, ConnectionError, IoTDBError, ServerError } from '../../src/index.js';
import { LIMITS, type Overview } from '../protocol.js';
import { download } from './download.js';
import { CHART_REQUEST, FLEET_REQUEST, parseRequest, ROWS_REQUEST } from './requests.js';
import type { StudioModel } from './studio-model.js';
import { chartView } from './views/chart.js';
import { fleetView } from './views/fleet.js';
import { rowsCsv, rowsView } from './views/rows.js';
import { schemaView } from './views/schema.js';
import type { ViewContext } from './views/view-context.js';

export interface ApiOptions extends Omit<Overview, 'models'> {
  readonly db: Client;
  readonly models: readonly StudioModel[];
  /** The folder of the project's migrations. It need not exist. */
  readonly migrations: string;
}

const PING_SECONDS = 10;

/** The page shows 503 as an outage, and asks again until it ends. */
function statusOf(error: Error): 400 | 500 | 502 | 503 | HTTPException['status'] {
  if (error instanceof HTTPException) return error.status;
  if (error instanceof ConnectionError) return 503;
  if (error instanceof ServerError) return 502;
  return error instanceof IoTDBError ? 400 : 500;
}

/** A server that accepts connections but says nothing is out too. */
async function ping(db: Client): Promise<number> {
  const signal = AbortSignal.timeout(PING_SECONDS * 1000);
  return db.ping({ signal }).catch((error: unknown) => {
    throw signal.aborted
      ? new HTTPException(503, { message: `IoTDB did not answer in ${PING_SECONDS} seconds.` })
      : error;
  });
}

export function api({
  db,
  models,
  migrations,
  server,
  origin,
}: ApiOptions): Hono<{ Bindings: HttpBindings }> {
  let running = 0;
  let downloading = 0;

  /** Runs `work` within the limits on concurrent requests and on time. */
  async function answer(c: Context, work: (signal: AbortSignal) => Promise<object>): Promise<Response> {
    if (running >= LIMITS.running) {
      throw new HTTPException(429, {
        message: `The studio runs at most ${LIMITS.running} requests at a time.`,
      });
    }
    const stop = new AbortController();
    const message = `The query took more than ${LIMITS.seconds} seconds. Choose a shorter range or fewer devices.`;
    const timer = setTimeout(() => stop.abort(new HTTPException(504, { message })), LIMITS.seconds * 1000);
    c.req.raw.signal.addEventListener('abort', () => stop.abort());
    running++;
    try {
      return c.json(await work(stop.signal));
    } catch (error) {
      throw stop.signal.reason instanceof HTTPException ? stop.signal.reason : error;
    } finally {
      running--;
      clearTimeout(timer);
      // When one of a chart's queries fails, the others are still running.
      stop.abort();
    }
  }

  function contextOf(request: { model: string }, signal: AbortSignal): ViewContext {
    const model = models.find(({ id }) => id === request.model);
    if (!model) throw new ArgumentError(`There is no model '${request.model}'.`);
    return { db, model, signal };
  }

  const overview: Overview = {
    server,
    origin,
    models: models.map(({ id, kind, location, columns }) => ({ id, kind, location, columns })),
  };
  return new Hono<{ Bindings: HttpBindings }>()
    .get('/overview', (c) => c.json(overview))
    .get('/ping', async (c) => c.json({ millis: await ping(db) }))
    .get('/schema', (c) => answer(c, () => schemaView(db, models, migrations)))
    .get('/fleet', (c) => {
      const request = parseRequest(FLEET_REQUEST, c.req.query('q'));
      return answer(c, (signal) => fleetView(contextOf(request, signal), request));
    })
    .get('/chart', (c) => {
      const request = parseRequest(CHART_REQUEST, c.req.query('q'));
      return answer(c, (signal) => chartView(contextOf(request, signal), request));
    })
    .get('/rows', (c) => {
      const request = parseRequest(ROWS_REQUEST, c.req.query('q'));
      return answer(c, (signal) => rowsView(contextOf(request, signal), request));
    })
    .get('/csv', (c) => {
      const request = parseRequest(ROWS_REQUEST, c.req.query('q'));
      if (downloading >= LIMITS.downloads) {
        throw new HTTPException(429, {
          message: `The studio runs at most ${LIMITS.downloads} downloads at a time.`,
        });
      }
      downloading++;
      c.env.outgoing.once('close', () => downloading--);
      return download(c, request.model, rowsCsv(contextOf(request, c.req.raw.signal), request));
    })
    .onError((error, c) => c.json({ error: error.message }, statusOf(error)));
}
