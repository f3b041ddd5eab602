import { formatAddress } from '../../rpc/address.js';
import type { PoolStats } from '../config/pool-stats.js';
import type { Settings } from '../config/settings.js';
import type { TelemetryAttributes, TelemetryCallback, TelemetryMeter } from '../config/telemetry.js';

type Histogram = ReturnType<TelemetryMeter['createHistogram']>;

const SECONDS = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10];

/** Pools of one name would overwrite each other's readings, so later ones are numbered. */
const poolNames = new WeakMap<TelemetryMeter, Set<string>>();

/** The instruments of OpenTelemetry's conventions for database clients. */
export class Metrics {
  readonly #meter: TelemetryMeter;
  readonly #name: string;
  readonly #duration: Histogram;
  readonly #createTime: Histogram;
  readonly #waitTime: Histogram;
  readonly #timeouts: ReturnType<TelemetryMeter['createCounter']>;
  #pool: TelemetryAttributes;

  constructor(meter: TelemetryMeter, { addresses, dialect }: Settings) {
    const histogram = (name: string, description: string): Histogram =>
      meter.createHistogram(name, { description, unit: 's', advice: { explicitBucketBoundaries: SECONDS } });
    this.#meter = meter;
    this.#name = `${formatAddress(addresses[0]!)}/${dialect}`;
    this.#pool = { 'db.client.connection.pool.name': this.#name };
    this.#duration = histogram('db.client.operation.duration', 'Time of a call, waits and retries included');
    this.#createTime = histogram('db.client.connection.create_time', 'Time to connect and log in');
    this.#waitTime = histogram('db.client.connection.wait_time', 'Time to get a session from the pool');
    this.#timeouts = meter.createCounter('db.client.connection.timeouts', {
      description: 'Waits for a session that passed acquireTimeout',
      unit: '{timeout}',
    });
  }

  called(millis: number, attributes: TelemetryAttributes): void {
    this.#duration.record(millis / 1000, attributes);
  }

  connected(millis: number): void {
    this.#createTime.record(millis / 1000, this.#pool);
  }

  acquired(millis: number): void {
    this.#waitTime.record(millis / 1000, this.#pool);
  }

  acquireTimedOut(): void {
    this.#timeouts.add(1, this.#pool);
  }

  observePool(stats: () => PoolStats): () => void {
    const taken = poolNames.get(this.#meter) ?? new Set();
    let name = this.#name;
    for (let number = 2; taken.has(name); number++) name = `${this.#name}#${number}`;
    poolNames.set(this.#meter, taken.add(name));
    const pool = (this.#pool = { 'db.client.connection.pool.name': name });

    const observe = (
      what: string,
      unit: string,
      description: string,
      read: TelemetryCallback,
    ): (() => void) => {
      const instrument = this.#meter.createObservableUpDownCounter(`db.client.connection.${what}`, {
        description,
        unit,
      });
      instrument.addCallback(read);
      return () => instrument.removeCallback(read);
    };
    const stops = [
      observe('count', '{connection}', 'Sessions in the pool, by state', (result) => {
        const { idle, borrowed } = stats();
        result.observe(idle, { ...pool, 'db.client.connection.state': 'idle' });
        result.observe(borrowed, { ...pool, 'db.client.connection.state': 'used' });
      }),
      observe('max', '{connection}', 'The most sessions allowed', (result) =>
        result.observe(stats().maxSize, pool),
      ),
      observe('pending_requests', '{request}', 'Calls that wait for a session', (result) =>
        result.observe(stats().waiting, pool),
      ),
    ];
    return () => {
      taken.delete(name);
      for (const stop of stops) stop();
    };
  }
}
