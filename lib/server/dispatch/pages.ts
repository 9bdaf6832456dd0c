import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import { usesSecureCookies } from '@/lib/access/credentials/session-cookie';
import { checkHealth } from '@/lib/oversight/maintenance/health';
import { LIMITS } from '@/lib/platform/config/limits';
import { packageRoot } from '@/lib/platform/config/package-root';
import { Problem } from '@/lib/platform/errors/problem';
import { runtime } from '@/lib/platform/runtime/runtime';
import {
  ORIGIN_HEADER,
  Reply,
  REQUEST_ID_HEADER,
  TARGET_HEADER,
  writeOrigin,
  type Incoming,
} from '@/lib/server/http/exchange';
import { tooLarge } from '@/lib/server/http/read-body';

export type PageHandler = (
  message: IncomingMessage,
  response: ServerResponse,
  request: Incoming,
) => Promise<Reply | undefined>;

function contentSecurityPolicy(): string {
  return [
    "default-src 'self'",
    `script-src 'self' 'nonce-${randomBytes(16).toString('base64')}'`,
    // Dialogs and progress bars set style attributes.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join('; ');
}

function secure(message: IncomingMessage, response: ServerResponse): void {
  // Next.js reads the nonce from the request's policy, and puts it on its own scripts.
  const policy = (message.headers['content-security-policy'] = contentSecurityPolicy());
  response
    .setHeader('content-security-policy', policy)
    .setHeader('x-frame-options', 'DENY')
    .setHeader('x-content-type-options', 'nosniff');
  response
    .setHeader('referrer-policy', 'same-origin')
    .setHeader('permissions-policy', 'camera=(), microphone=(), geolocation=()');
  if (usesSecureCookies()) response.setHeader('strict-transport-security', 'max-age=31536000');
}

/** Only next-auth takes a body, and it would read one of any size. */
function refuseBody({ method, target, headers }: Incoming): Problem | undefined {
  if (method === 'GET' || method === 'HEAD') return undefined;
  if (!target.startsWith('/api/auth/'))
    return new Problem('METHOD_NOT_ALLOWED', 'This is not an API route. See /openapi.json for those.', {
      headers: { allow: 'GET, HEAD' },
    });
  if (headers.get('transfer-encoding'))
    return new Problem('INVALID_REQUEST', 'Send the form with a Content-Length.');
  return Number(headers.get('content-length')) > LIMITS.jsonBytes
    ? tooLarge('The form', LIMITS.jsonBytes)
    : undefined;
}

/**
 * The build's own record of next.config.ts, handed over as Next.js's standalone server does. Reading the TypeScript
 * again would load a compiler into the server, which takes 30 MiB and which an installed copy may lack.
 */
function builtConfig(): string {
  const recorded = readFileSync(join(packageRoot(), '.next', 'required-server-files.json'), 'utf8');
  return JSON.stringify((JSON.parse(recorded) as { config: unknown }).config);
}

type NextHandler = (message: IncomingMessage, response: ServerResponse) => Promise<void>;

async function startNext(): Promise<NextHandler> {
  const { host, port } = runtime().settings;
  const { default: next } = await import('next');
  const app = next({ dev: false, dir: packageRoot(), hostname: host, port, quiet: true });
  // Even when quiet it reports its start on stdout, which is kept for the setup link.
  const { log } = console;
  console.log = () => {};
  await app.prepare().finally(() => (console.log = log));
  return app.getRequestHandler();
}

/**
 * Next.js serves the console and next-auth. It is started by the first request for one of them, so agents need not
 * wait for it after a restart. The handler gives a reply only when it has not sent one.
 */
export function pageHandler(): PageHandler {
  Object.assign(process.env, {
    NEXT_TELEMETRY_DISABLED: '1',
    AUTH_URL: `${runtime().settings.publicUrl}/api/auth`,
    __NEXT_PRIVATE_STANDALONE_CONFIG: builtConfig(),
  });
  let started: Promise<NextHandler> | undefined;

  return async (message, response, request) => {
    secure(message, response);
    const problem = refuseBody(request);
    if (problem) throw problem;
    if (!request.target.startsWith('/_next/') && (await checkHealth()).status === 'error') {
      return new Reply(
        503,
        { 'content-type': 'text/plain; charset=utf-8', 'retry-after': '2' },
        'The database cannot be reached. Try again shortly.',
      );
    }
    for (const name of Object.keys(message.headers))
      if (/^(x-forwarded-|forwarded$)/.test(name)) message.headers[name] = undefined;
    Object.assign(message.headers, {
      [REQUEST_ID_HEADER]: request.id,
      [ORIGIN_HEADER]: writeOrigin(request),
      [TARGET_HEADER]: request.target,
    });
    const handle = await (started ??= startNext().catch((error: unknown) => {
      started = undefined;
      throw error;
    }));
    await handle(message, response);
    return undefined;
  };
}
