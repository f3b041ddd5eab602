import { timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

const HEADERS = {
  'Content-Security-Policy': POLICY,
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

/** Any port, since a tunnel may change it. A name that an attacker's DNS points at loopback does not match. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|localhost)(?::\d+)?$/;

function isToken(given: string, token: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(token)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Lets through only reads by the studio's own page. The token is the first segment of every path: a cookie would also
 * be sent to the other servers on this host, whatever their port.
 */
export function guard(token: string): MiddlewareHandler {
  return async (c, next) => {
    for (const [name, value] of Object.entries(HEADERS)) c.header(name, value);
    const { host = '', origin } = c.req.header();
    if (!LOOPBACK_HOST.test(host)) return c.text('The Host header must name 127.0.0.1 or localhost.', 403);
    if (origin !== undefined && origin !== `http://${host}`) {
      return c.text('Requests from another origin are refused.', 403);
    }
    if (!isToken(c.req.path.split('/')[1] ?? '', token)) {
      return c.text('Open the address that `iotdb-orm studio` printed. It changes with every start.', 403);
    }
    if (c.req.method !== 'GET') return c.text('The studio is read-only.', 405, { Allow: 'GET' });
    return next();
  };
}
