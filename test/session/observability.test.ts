import { SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from '@opentelemetry/sdk-trace-base';
import { expect } from 'chai';
import { pino } from 'pino';
import { Session, SessionPool, type SessionOptions } from '../../src/session/index.js';
import { failure } from '../support/outcomes.js';
import { newDevice, rampTablet, select, useServer } from './support/fixtures.js';

class OnDemandReader extends MetricReader {
  protected async onForceFlush() {}
  protected async onShutdown() {}
}

describe('what a session reports', () => {
  const server = useServer();
  const device = newDevice();
  const sql = `SELECT v FROM ${device} WHERE v > 12345 OR s = 'private'`;
  const masked = `SELECT v FROM ${device} WHERE v > ? OR s = ?`;
  before(() => server.admin.insertRecord(device, 0, ['v', 's'], ['1', 'x']));

  function logged(options: SessionOptions = {}) {
    const lines = { debug: [] as Record<string, unknown>[], warn: [] as Record<string, unknown>[] };
    const logger = {
      debug: (details: object, message: string) => lines.debug.push({ ...details, message }),
      warn: (details: object, message: string) => lines.warn.push({ ...details, message }),
    };
    return { lines, session: server.keep(new Session({ ...server.options, logger, ...options })) };
  }

  it('logs each call with its statement and time, and no values', async () => {
    const { lines, session } = logged();
    await select(session, sql);
    await session.insertTablet(rampTablet(device, 3));
    await failure(session.executeNonQueryStatement("SELEC 'private'"));
    expect(lines.debug[0]).to.include({
      operation: 'SELECT',
      statement: masked,
      node: server.options.nodeUrls![0],
    });
    expect(lines.debug[0]!.durationMs).to.be.above(0);
    expect(lines.debug.at(-2)).to.include({ operation: 'insertTablet', rows: 3 });
    expect(lines.debug.at(-1)).to.include({ statement: 'SELEC ?', error: '700' });
    expect(JSON.stringify(lines)).not.to.match(/private|12345/);
    expect(lines.warn).to.deep.equal([]);
  });

  it('logs through pino, with the details as properties of the line', async () => {
    const lines: Record<string, unknown>[] = [];
    const logger = pino({ level: 'debug' }, { write: (line) => lines.push(JSON.parse(line)) });
    await select(server.keep(new Session({ ...server.options, logger })), sql);
    await select(server.keep(new Session({ ...server.options, logger, slowQuery: 1 })), sql);
    for (const level of [logger.levels.values.debug, logger.levels.values.warn]) {
      const line = lines.find((line) => line.level === level);
      expect(line).to.include({ operation: 'SELECT', statement: masked });
      expect(line!.msg).to.be.a('string').that.is.not.empty;
    }
  });

  it('shows values when asked, but never a password', async () => {
    const { lines, session } = logged({ logValues: true });
    await select(session, sql);
    await failure(session.executeNonQueryStatement("ALTER USER nobody_here SET PASSWORD 'hunter22'"));
    expect(lines.debug[0]).to.include({ statement: sql });
    expect(JSON.stringify(lines)).not.to.include('hunter22');
  });

  it('warns of calls that are slower than slowQuery, and of no others', async () => {
    const [strict, lenient] = [logged({ slowQuery: '1us' }), logged({ slowQuery: '1h' })];
    for (const { session } of [strict, lenient]) await select(session, sql);
    expect(strict.lines.warn[0]!.message)
      .to.match(/^Slow call: IoTDB SELECT took/)
      .and.include(masked);
    expect(lenient.lines.warn).to.deep.equal([]);
  });

  it('makes client spans by the database conventions', async () => {
    const exporter = new InMemorySpanExporter();
    const tracer = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).getTracer(
      'test',
    );
    const session = server.keep(new Session({ ...server.options, telemetry: { tracer } }));
    await select(session, sql);
    await failure(session.executeQueryStatement("SELECT 'private' FROM"));
    const [good, bad] = exporter.getFinishedSpans().filter((span) => span.name === 'SELECT');
    const [host, port] = server.options.nodeUrls![0]!.split(':');
    expect(good).to.deep.include({ kind: SpanKind.CLIENT, status: { code: SpanStatusCode.UNSET } });
    expect(good!.attributes).to.deep.equal({
      'db.system.name': 'iotdb',
      'db.operation.name': 'SELECT',
      'db.query.text': masked,
      'server.address': host,
      'server.port': Number(port),
    });
    expect(bad!.status.code).to.equal(SpanStatusCode.ERROR);
    expect(bad!.attributes).to.include({ 'error.type': '700', 'db.response.status_code': '700' });
    expect(JSON.stringify([bad!.attributes, bad!.status, bad!.events])).not.to.include('private');
  });

  it('measures calls and pools by the database conventions', async () => {
    const reader = new OnDemandReader();
    const meter = new MeterProvider({ readers: [reader] }).getMeter('test');
    const [pool] = [1, 5].map((maxSize) =>
      server.keep(new SessionPool({ ...server.options, maxSize, acquireTimeout: 20, telemetry: { meter } })),
    );
    await pool!.insertTablet(rampTablet(device, 1));
    await pool!.executeQueryStatement(sql);
    await failure(pool!.executeQueryStatement(sql), { code: 'TIMEOUT' });
    const waiter = failure(pool!.executeQueryStatement(sql));

    const { metrics } = (await reader.collect()).resourceMetrics.scopeMetrics[0]!;
    const values = (name: string, attributes: object = {}) =>
      metrics
        .find((metric) => metric.descriptor.name === `db.client.${name}`)!
        .dataPoints.filter((point) =>
          Object.entries(attributes).every(([key, value]) => point.attributes[key] === value),
        )
        .map(({ value }) => (typeof value === 'number' ? value : value.count));
    expect(values('operation.duration', { 'db.operation.name': 'insertTablet' })).to.deep.equal([1]);
    expect(values('operation.duration', { 'error.type': 'TIMEOUT' })).to.deep.equal([1]);
    expect(values('connection.count', { 'db.client.connection.state': 'used' })).to.have.members([1, 0]);
    expect(values('connection.max')).to.have.members([1, 5]);
    expect(values('connection.pending_requests')).to.have.members([1, 0]);
    expect(
      ['timeouts', 'wait_time', 'create_time'].flatMap((name) => values(`connection.${name}`)),
    ).to.deep.equal([1, 2, 1]);
    await waiter;
  });
});
