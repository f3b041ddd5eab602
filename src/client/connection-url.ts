import { isIPv6 } from 'node:net';
import { ArgumentError } from '../core/errors.js';

/** What a connection URL says. */
export interface ConnectionUrl {
  /** Each as `host:port`, with IPv6 in brackets. */
  readonly nodeUrls: string[];
  readonly username: string;
  readonly password: string;
  readonly tls: boolean;
  readonly compact: boolean;
  readonly namespace: string | undefined;
}

const DEFAULT_PORT = 6667;
const PARAMETERS = ['tls', 'compact', 'namespace'];

/** Any part of a mistyped URL may be a password, so a message never repeats one. */
function refuse(problem: string): never {
  throw new ArgumentError(
    `The connection URL is malformed: ${problem}. The form is iotdb://user:password@host:6667,host2:6667.`,
  );
}

function decoded(text: string, part: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return refuse(`the ${part} has a % that starts no escape; write %25 for it`);
  }
}

function nodeUrl(address: string, position: number): string {
  const which = `address ${position + 1}`;
  if (isIPv6(address)) refuse(`${which} is IPv6, which needs brackets, as in [::1]:6667`);
  const [, host, port] = /^(\[[^\]]*\]|[\w.-]+)(?::(.*))?$/.exec(address) ?? [];
  if (!host || (host.startsWith('[') && !isIPv6(host.slice(1, -1)))) refuse(`${which} has no valid host`);
  if (port === undefined) return `${host}:${DEFAULT_PORT}`;
  if (!/^\d{1,5}$/.test(port) || Number(port) < 1 || Number(port) > 65535) {
    refuse(`the port of ${which} is no number from 1 to 65535`);
  }
  return `${host}:${Number(port)}`;
}

function flag(parameters: URLSearchParams, name: string): boolean {
  const value = parameters.get(name) ?? 'false';
  return value === 'true' || value === 'false' ? value === 'true' : refuse(`${name} must be true or false`);
}

/** Node's own URL parser takes neither several hosts nor a missing scheme. */
export function parseConnectionUrl(url: string): ConnectionUrl {
  if (typeof url !== 'string') refuse('it is no string');
  const [, scheme = 'iotdb', rest = ''] = /^(?:((?:jdbc:)?[a-z][\w+.-]*):\/\/)?(.*)$/is.exec(url.trim())!;
  if (!/^(?:jdbc:)?iotdb$/i.test(scheme)) refuse('its scheme must be iotdb://; for TLS add ?tls=true');

  // The last @ ends the credentials, so a password needs no escape but for %.
  const at = rest.lastIndexOf('@');
  const [, user = '', password] = /^([^:]*)(?::(.*))?$/s.exec(at < 0 ? 'root:root' : rest.slice(0, at))!;
  if (user === '' || password === undefined) refuse('before the @ it needs both user and password');

  const [, addresses = '', path = '', query = ''] = /^([^/?]*)([^?]*)(?:\?(.*))?$/s.exec(rest.slice(at + 1))!;
  if (path !== '' && path !== '/') refuse('it takes no path, since each model names its own database');
  const parameters = new URLSearchParams(query);
  if ([...parameters.keys()].some((name) => !PARAMETERS.includes(name))) {
    refuse(`its only parameters are ${PARAMETERS.join(', ')}`);
  }
  if (PARAMETERS.some((name) => new Set(parameters.getAll(name)).size > 1))
    refuse('a parameter has two values');
  return {
    nodeUrls: addresses.split(',').map((address, position) => nodeUrl(address.trim(), position)),
    username: decoded(user, 'user'),
    password: decoded(password, 'password'),
    tls: flag(parameters, 'tls'),
    compact: flag(parameters, 'compact'),
    namespace: parameters.get('namespace') ?? undefined,
  };
}
