import type { IncomingMessage, ServerResponse } from 'node:http';
import { runtime } from '@/lib/platform/runtime/runtime';

/** These use no cookie, and MCP clients that run in a browser must reach them from anywhere. */
const OPEN_TO_ALL = /^\/(\.well-known\/|mcp\/oauth\/(?!authorize)|(token|register)\/?(\?|$))/;

/** Lets a configured origin read the answer. Cookies are never allowed: such a caller sends a credential itself. Gives true for a preflight. */
export function applyCors({ headers, method, url = '' }: IncomingMessage, response: ServerResponse): boolean {
  const { origin } = headers;
  if (origin === undefined) return false;
  const open = OPEN_TO_ALL.test(url);
  if (!open && !runtime().settings.allowedOrigins.includes(origin.toLowerCase())) return false;
  response.setHeader('access-control-allow-origin', open ? '*' : origin).setHeader('vary', 'Origin');
  response.setHeader(
    'access-control-expose-headers',
    'ETag, Retry-After, WWW-Authenticate, X-Request-Id, X-Mnemosyne-Attribution-Warning',
  );
  if (method !== 'OPTIONS') return false;
  response
    .setHeader('access-control-allow-methods', 'GET, POST, PUT, PATCH, DELETE')
    .setHeader('access-control-max-age', '600');
  response.setHeader('access-control-allow-headers', headers['access-control-request-headers'] ?? '');
  return true;
}
