import * as rpc from '../../../thrift/stubs.generated.js';
import { ConnectionError, ServerError, TimeoutError } from '../../core/errors.js';
import { isNativeError } from '../../core/input/value-kind.js';
import { NANOS_PER_TICK, type Precision } from '../../core/data/precision.js';
import { StatusCode } from '../../core/server/status-codes.js';
import { hasFeature, requireFeature } from '../../core/server/versions.js';
import type { Connection } from '../../rpc/connection.js';
import type { Login } from './node-connection.js';
import type { Settings } from '../config/settings.js';
import { statusError } from '../status/status.js';

const PROTOCOL_V3 = 2;

async function handshake(
  connection: Connection,
  settings: Settings,
  database: string | undefined,
): Promise<Login> {
  const configuration = new Map([['sql_dialect', settings.dialect as string]]);
  if (database !== undefined) configuration.set('db', database);
  if (settings.version !== undefined) configuration.set('version', settings.version);
  const { status, sessionId } = await connection.call(rpc.openSession, {
    client_protocol: PROTOCOL_V3,
    zoneId: settings.zone,
    username: settings.username,
    password: settings.password(),
    configuration,
  });
  const refusal = statusError(status, connection.label);
  if (refusal) throw refusal;
  if (sessionId === undefined) throw connection.refuseReply('it has no session id');

  const [statementId, { version, timestampPrecision, thriftMaxFrameSize = 0 }] = await Promise.all([
    connection.call(rpc.requestStatementId, sessionId),
    connection.call(rpc.getProperties, undefined),
  ]);
  if (!Object.hasOwn(NANOS_PER_TICK, timestampPrecision))
    throw connection.refuseReply('its precision is unknown');
  // An older server ignores the dialect, and would treat table names as devices.
  if (settings.dialect === 'table') requireFeature(version, 'tables', connection.label);
  if (thriftMaxFrameSize > 0) connection.maxRequestSize = Math.min(settings.maxFrameSize, thriftMaxFrameSize);
  const info = {
    version,
    precision: timestampPrecision as Precision,
    maxFrameSize: connection.maxRequestSize,
  };
  return {
    transport: connection,
    sessionId,
    statementId,
    info: Object.freeze(info),
    hasAllTypes: hasFeature(version, 'allTypes'),
  };
}

/** What to check when the TCP connection was accepted but the login got no usable answer. */
function mismatchHint({ tls, compact }: Settings, cause: unknown): string {
  const code = isNativeError(cause) ? String(Reflect.get(cause, 'code')) : '';
  if (/CERT|SIGNATURE|ISSUER/.test(code)) {
    return "Give the server's CA certificate as tls.ca, and connect by a name that the certificate holds.";
  }
  const state = (on: boolean): string => (on ? 'on' : 'off');
  return (
    `If IoTDB is running on that port, check that tls (${state(tls !== undefined)} here) matches its ` +
    `enable_thrift_ssl, and enableRPCCompression (${state(compact)} here) its ` +
    'dn_rpc_thrift_compression_enable.'
  );
}

function explain(error: unknown, connection: Connection, settings: Settings): unknown {
  if (error instanceof ServerError && error.status === StatusCode.Internal) {
    // The server gives no reason. An unknown zone is the usual one.
    return new ServerError(
      `${error.message}. Check that it knows the zone '${settings.zone}'.`,
      error.status,
    );
  }
  const failed = `Cannot connect to IoTDB at ${connection.label}`;
  const hint = 'Check the address, and that the server is running.';
  if (error instanceof TimeoutError) {
    const silence = `${failed}: no answer in time (connectTimeout is ${settings.connectTimeout} ms).`;
    if (connection.reached) return new TimeoutError(`${silence} ${mismatchHint(settings, undefined)}`);
    return new ConnectionError('CONNECTION_FAILED', `${silence} ${hint}`, { cause: error });
  }
  if (!(error instanceof ConnectionError) || error.code === 'CLOSED') return error;
  const { cause } = error;
  const garbled = error.code !== 'CONNECTION_LOST';
  const reason = isNativeError(cause)
    ? String(Reflect.get(cause, 'reason') ?? (cause.message || Reflect.get(cause, 'code')))
    : garbled
      ? 'its answer is not one that this client understands'
      : 'it closed the connection during login';
  const message = `${failed}: ${reason.trim()}. ${connection.reached ? mismatchHint(settings, cause) : hint}`;
  return new ConnectionError(garbled ? error.code : 'CONNECTION_FAILED', message, { cause: cause ?? error });
}

/** Logs in within `connectTimeout`. A failure closes the socket and names the address and what to check. */
export async function logIn(
  connection: Connection,
  settings: Settings,
  database: string | undefined,
): Promise<Login> {
  const giveUp = (): void => connection.destroy(new TimeoutError('The login took too long.'));
  // Deferred: if this process was blocked, the reply may be waiting in the socket.
  let check: NodeJS.Immediate | undefined;
  const limit = settings.connectTimeout;
  const timer = limit > 0 ? setTimeout(() => (check = setImmediate(giveUp)), limit) : undefined;
  try {
    return await handshake(connection, settings, database);
  } catch (error) {
    connection.destroy(new ConnectionError('CLOSED', 'The login failed.'));
    throw explain(error, connection, settings);
  } finally {
    clearTimeout(timer);
    clearImmediate(check);
  }
}
