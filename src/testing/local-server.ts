/** What a client needs to reach a server. */
export interface ServerAddress {
  /** For `connect` or `IOTDB_URL`, such as `iotdb://root:root@127.0.0.1:6667`. It lists every node. */
  readonly url: string;
  /** `host:port` of every node. */
  readonly nodeUrls: string[];
  readonly host: string;
  /** That of the first node. */
  readonly port: number;
  readonly username: string;
  readonly password: string;
  /** With TLS, the certificate to trust, as PEM text. */
  readonly ca?: string;
}

/** One DataNode of a local server. */
export interface LocalNode {
  readonly host: string;
  readonly port: number;
  /** `host:port`. */
  readonly nodeUrl: string;
  /** The JVM's process id, while it runs. */
  readonly pid: number | undefined;
  /** Ends the node as a crash would, with `kill -9`. */
  kill(): Promise<void>;
  /** Starts the node again on the same ports and data, after a clean stop if it runs. Resolves when it is ready. */
  restart(): Promise<void>;
}

/** A real IoTDB on loopback. It does not keep its process alive, and it ends when that does. */
export interface LocalServer extends ServerAddress, AsyncDisposable {
  readonly nodes: readonly LocalNode[];
  /** Holds a directory for each node, with its data and its `server.log`. */
  readonly directory: string;
  /** Holds the server's jars. */
  readonly jarsDirectory: string;
  /** Stops every node and removes a temporary directory. Harmless to repeat. */
  stop(): Promise<void>;
  /** @internal Keeps this process alive until a JVM ends, and rejects unless `stop()` ended it. */
  ended(): Promise<void>;
}
