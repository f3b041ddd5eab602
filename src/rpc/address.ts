import { isIPv6 } from 'node:net';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export function isPort(port: unknown): port is number {
  return Number.isInteger(port) && (port as number) >= 1 && (port as number) <= 65535;
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** Reads `host:port` or `[ipv6]:port`. */
export function parseAddress(text: string): Address | undefined {
  const [, ipv6, name, digits] = /^(?:\[([^\]]+)\]|([^\s:/@[\]]+)):(\d{1,5})$/.exec(text) ?? [];
  const port = Number(digits);
  if (!isPort(port) || (ipv6 !== undefined && !isIPv6(ipv6))) return undefined;
  return { host: (ipv6 ?? name)!, port };
}

/** Whether a host means "every interface", which names no machine. */
export function isWildcard(host: string): boolean {
  return /^(?:::ffff:)?[0:.]*$/i.test(host);
}

export function isLoopback(host: string): boolean {
  return /^(?:localhost|(?:::ffff:)?127(?:\.\d+){3}|[0:]+:0*1)$/i.test(host);
}
