import { expected } from '../../core/data/data-type.js';
import { dataEntries } from '../../core/input/options.js';
import { refuse } from '../input/arguments.js';
import type { SessionOptions, SessionPoolOptions } from '../config/options.js';
import { refuseSurplusArguments } from '../input/surplus-arguments.js';

/** Sets options one call at a time, as in Java. Each is described in {@link SessionOptions}. */
export class SessionBuilder<Built> {
  readonly #options: SessionPoolOptions = {};
  readonly #create: (options: SessionPoolOptions) => Built;

  /** @internal */
  constructor(create: (options: SessionPoolOptions) => Built) {
    this.#create = create;
  }

  /** Sets `host`. */
  host(host: string): this {
    return this.set({ host });
  }

  /** Sets `port`. */
  port(port: number): this {
    return this.set({ port });
  }

  /** Sets `nodeUrls`. */
  nodeUrls(nodeUrls: readonly string[]): this {
    return this.set({ nodeUrls });
  }

  /** Sets `username`. */
  username(username: string): this {
    return this.set({ username });
  }

  /** Sets `password`. */
  password(password: string): this {
    return this.set({ password });
  }

  /** Sets `fetchSize`. */
  fetchSize(fetchSize: number): this {
    return this.set({ fetchSize });
  }

  /** Sets `zone`. */
  zoneId(zone: string): this {
    return this.set({ zone });
  }

  /** Sets `thriftDefaultBufferSize`. */
  thriftDefaultBufferSize(thriftDefaultBufferSize: number): this {
    return this.set({ thriftDefaultBufferSize });
  }

  /** Sets `thriftMaxFrameSize`. */
  thriftMaxFrameSize(thriftMaxFrameSize: number): this {
    return this.set({ thriftMaxFrameSize });
  }

  /** Sets `enableRedirection`. */
  enableRedirection(enableRedirection: boolean): this {
    return this.set({ enableRedirection });
  }

  /** Sets `version`. */
  version(version: SessionOptions['version']): this {
    return this.set({ version });
  }

  /** Sets any options, such as those that Java lacks. */
  set(options: SessionOptions): this {
    const entries = dataEntries(options ?? {}) ?? refuse('set', expected('an object of options', options));
    Object.assign(this.#options, Object.fromEntries(entries));
    return this;
  }

  /** Checks the options and makes the object. Nothing connects yet. */
  build(): Built {
    return this.#create({ ...this.#options });
  }
}

/** The builder of a pool. */
export class SessionPoolBuilder<Built> extends SessionBuilder<Built> {
  /** Sets `username`, as Java's pool calls it. */
  user(username: string): this {
    return this.username(username);
  }

  /** Sets `maxSize`. */
  maxSize(maxSize: number): this {
    return this.set({ maxSize });
  }

  /** Sets any options, such as those that Java lacks. */
  override set(options: SessionPoolOptions): this {
    return super.set(options);
  }
}

refuseSurplusArguments(SessionBuilder, 'throw');
refuseSurplusArguments(SessionPoolBuilder, 'throw');
