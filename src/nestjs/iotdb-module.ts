import type { DynamicModule, FactoryProvider, ModuleMetadata, OnApplicationShutdown } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { Client } from '../client/client.js';
import { CONNECT_OPTIONS, type ConnectOptions } from '../client/connect-options.js';
import { connect } from '../client/connect.js';
import { describeValue } from '../core/input/describe-value.js';
import { type Duration, timerMillis } from '../core/data/duration.js';
import { ArgumentError } from '../core/errors.js';
import { checkArgumentCount, checkOptions } from '../core/input/options.js';
import { type MigrateOptions, migrateSettings } from '../migration/options.js';
import type { ModelClass } from '../model/declare/declaration.js';
import { getRepositoryToken } from './repository-token.js';

/** The options of `connect`, and three more. */
export interface IoTDBModuleOptions extends ConnectOptions {
  /** Runs `db.schema.push()` at start-up, which needs the rights to change the schema. @default false */
  pushSchema?: boolean;
  /** Runs `db.schema.migrate()` at start-up, with these options or, for `true`, its defaults. @default false */
  migrate?: boolean | MigrateOptions;
  /** Longest wait at shutdown for writers to deliver. Rows left then are lost unless spooled. @default no limit */
  shutdownTimeout?: Duration;
}

/** Makes the module's options from other providers. */
export interface IoTDBModuleAsyncOptions
  extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider, 'inject'> {
  /** Called once at start-up, with the providers that `inject` lists, in that order. */
  useFactory: (...injected: never[]) => IoTDBModuleOptions | Promise<IoTDBModuleOptions>;
}

class Connection implements OnApplicationShutdown {
  constructor(
    readonly client: Client,
    private readonly shutdownMillis: number | undefined,
  ) {}

  static async open(given: unknown): Promise<Connection> {
    const known = [...CONNECT_OPTIONS, 'pushSchema', 'migrate', 'shutdownTimeout'];
    const {
      pushSchema = false,
      migrate = false,
      shutdownTimeout,
      ...options
    }: IoTDBModuleOptions = checkOptions(given, known, 'IoTDBModule');
    // The text 'false' from an environment variable would count as true.
    if (typeof (pushSchema ?? false) !== 'boolean')
      throw new ArgumentError('IoTDBModule: pushSchema must be true or false.');
    const migrateOptions = migrate === true ? {} : migrate || undefined;
    if (migrateOptions) migrateSettings(migrateOptions, 'IoTDBModule, migrate');
    if (migrateOptions && pushSchema)
      throw new ArgumentError('IoTDBModule: choose one of pushSchema and migrate.');
    const millis =
      shutdownTimeout === undefined ? undefined : Math.ceil(timerMillis(shutdownTimeout, 'shutdownTimeout'));
    const client = await connect(options);
    try {
      if (pushSchema) await client.schema.push();
      if (migrateOptions) await client.schema.migrate(migrateOptions);
    } catch (error) {
      await client.close();
      throw error;
    }
    return new Connection(client, millis);
  }

  /** Nest calls this last, when requests have ended and every other hook has written what it had. */
  onApplicationShutdown(): Promise<void> {
    const { shutdownMillis } = this;
    return this.client.close({
      signal: shutdownMillis === undefined ? undefined : AbortSignal.timeout(shutdownMillis),
    });
  }
}

/**
 * Nest shuts modules down by rising `distance`. Global modules tie, and then go in the reverse order of their imports,
 * so one that was imported earlier would find the client closed.
 */
function shutDownLast(modules: ModulesContainer): void {
  for (const module of modules.values()) if (module.metatype === IoTDBModule) module.distance = Infinity;
}

/** Gives an application one `Client`, injectable by that class, and closes it and its writers at shutdown. */
export class IoTDBModule {
  /** Connects at start-up. Import it once, in the root module. */
  static forRoot(options: IoTDBModuleOptions): DynamicModule {
    checkArgumentCount(arguments, 1, 'forRoot');
    return this.forRootAsync({ useFactory: () => options });
  }

  /** Like `forRoot`, with options that come from other providers. */
  static forRootAsync(input: IoTDBModuleAsyncOptions): DynamicModule {
    checkArgumentCount(arguments, 1, 'forRootAsync');
    checkOptions(input, ['imports', 'inject', 'useFactory'], 'forRootAsync');
    const { imports, inject = [], useFactory } = input;
    if (typeof useFactory !== 'function')
      throw new ArgumentError('forRootAsync: useFactory must be a function.');
    const open = async (modules: ModulesContainer, ...injected: unknown[]): Promise<Connection> => {
      shutDownLast(modules);
      return Connection.open(await useFactory(...(injected as never[])));
    };
    return {
      module: IoTDBModule,
      global: true,
      imports,
      providers: [
        { provide: Connection, inject: [ModulesContainer, ...inject], useFactory: open },
        { provide: Client, inject: [Connection], useFactory: ({ client }: Connection) => client },
      ],
      exports: [Client],
    };
  }

  /** Provides the repositories of these models, which `forRoot` must list too. */
  static forFeature(models: readonly ModelClass[]): DynamicModule {
    checkArgumentCount(arguments, 1, 'forFeature');
    if (!Array.isArray(models))
      throw new ArgumentError(`forFeature takes a list of models, got ${describeValue(models)}.`);
    const providers = models.map((model: ModelClass) => ({
      provide: getRepositoryToken(model),
      inject: [Client],
      useFactory: (client: Client) => client.repository(model),
    }));
    // Older Nest tells dynamic modules apart by their text, in which these providers all look alike.
    return { module: class IoTDBFeatureModule {}, providers, exports: providers };
  }
}
