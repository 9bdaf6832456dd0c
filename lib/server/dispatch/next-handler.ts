import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { usesSecureCookies } from '@/lib/access/credentials/session-cookie';
import { checkHealth } from '@/lib/oversight/maintenance/health';
import { LIMITS } from '@/lib/platform/config/limits';
import { isDevelopment, packageRoot } from '@/lib/platform/config/package-root';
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
import { whileHandedOver } from '@/lib/server/http/fetch-adapter';
import { tooLarge } from '@/lib/server/http/read-body';
import { logPrintedErrors, withoutStdout } from './next-output';

type Handler<Result> = (
  message: IncomingMessage,
  response: ServerResponse,
  request: Incoming,
) => Promise<Result>;

export interface NextHandler {
  /** A page of the console, or next-auth. It gives a reply only when it has not sent one. */
  page: Handler<Reply | undefined>;
  /** In development Next.js runs each route.ts too, and so reloads it. */
  route?: Handler<void>;
}

function contentSecurityPolicy(): string {
  return [
    "default-src 'self'",
    // In development, React uses eval to show where an error came from.
    `script-src 'self' 'nonce-${randomBytes(16).toString('base64')}'${isDevelopment() ? " 'unsafe-eval'" : ''}`,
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
  if (method === 'GET' || method === 'HEAD' || (isDevelopment() && target.startsWith('/__nextjs')))
    return undefined;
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

async function startNext(): Promise<(message: IncomingMessage, response: ServerResponse) => Promise<void>> {
  const { host, port } = runtime().settings;
  const { default: next } = await import('next');
  const app = next({ dev: isDevelopment(), dir: packageRoot(), hostname: host, port, quiet: true });
  await withoutStdout(() => app.prepare());
  return app.getRequestHandler();
}

/** Next.js is started by the first request that needs it, so agents need not wait for it after a restart. */
export function nextHandler(): NextHandler {
  Object.assign(process.env, {
    NEXT_TELEMETRY_DISABLED: '1',
    AUTH_URL: `${runtime().settings.publicUrl}/api/auth`,
  });
  // A developer is better served by Next.js's own report, with its excerpt of the code.
  if (!isDevelopment()) logPrintedErrors();
  let started: ReturnType<typeof startNext> | undefined;

  const handOver: Handler<void> = async (message, response, request) => {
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
  };

  const page: NextHandler['page'] = async (message, response, request) => {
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
    await handOver(message, response, request);
    return undefined;
  };
  const route: Handler<void> = (message, response, request) =>
    whileHandedOver(request, () => handOver(message, response, request));
  return { page, route: isDevelopment() ? route : undefined };
}
