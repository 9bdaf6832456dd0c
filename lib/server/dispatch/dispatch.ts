import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { requireDirectRequest } from '@/lib/access/credentials/open-mode';
import { FALLBACK_PATHS } from '@/lib/accounts/oauth/metadata';
import { isProblem, Problem } from '@/lib/platform/errors/problem';
import { log, logFailure } from '@/lib/platform/runtime/log';
import { runtime } from '@/lib/platform/runtime/runtime';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { Reply, type Incoming } from '@/lib/server/http/exchange';
import { observe } from '@/lib/server/http/observe';
import { problemReply } from '@/lib/server/http/problem-reply';
import { offeredRoutes, type Endpoint, type Route } from '@/lib/server/http/route';
import { scimErrorReply } from '@/lib/server/http/scim-reply';
import { applyCors } from './cors';
import type { NextHandler } from './next-handler';
import { sendReply, toIncoming } from './node-exchange';
import { answerOauth, isOauthEndpoint } from './oauth-endpoints';
import { decodePathText, type Router } from './router';

const API_PATH = /^\/(api(?!\/auth\/)|mcp|mcp_server|library|scim|sessions?|\.well-known)(\/|$)/;

function requireOpenModeRules(request: Incoming, path: string): void {
  if (!runtime().settings.openMode) return;
  requireDirectRequest(request.headers);
  if (isOauthEndpoint(path) || path.startsWith('/.well-known/'))
    throw new Problem('NOT_FOUND', 'OAuth is off in open mode.');
}

function handlerFor(endpoint: Endpoint, method: string): Route {
  const handler = endpoint.routes[method === 'HEAD' ? 'GET' : method];
  if (handler) return handler;
  const allow = offeredRoutes(endpoint)
    .map(([offered]) => offered)
    .join(', ');
  throw new Problem('METHOD_NOT_ALLOWED', `This route takes ${allow}.`, { headers: { allow } });
}

/** Next.js would redirect doubled slashes, and fail on text that it cannot decode. */
function isPagePath(path: string): boolean {
  return (
    path.startsWith('/') &&
    !API_PATH.test(path) &&
    !/\/\/|\\|.\/$/.test(path) &&
    decodePathText(path) !== undefined
  );
}

async function answer(
  message: IncomingMessage,
  response: ServerResponse,
  id: string,
  router: Router,
  next: NextHandler | undefined,
): Promise<Reply | undefined> {
  const started = performance.now();
  const target = message.url ?? '/';
  const sent = target.split('?', 1)[0] ?? '/';
  const trimmed = sent.length > 1 && sent.endsWith('/') ? sent.slice(0, -1) : sent;
  const path = FALLBACK_PATHS.get(trimmed) ?? trimmed;
  const found = router.findEndpoint(path);
  const pattern =
    found?.endpoint.pattern ?? (isOauthEndpoint(path) ? '/mcp/oauth/*' : isPagePath(path) ? 'page' : 'other');
  const request = toIncoming(message, id, pattern, found?.params ?? {});

  let reply, problem;
  try {
    requireOpenModeRules(request, path);
    if (applyCors(message, response)) return new Reply(204);
    message.url = path + target.slice(sent.length);
    if (found) {
      const handler = handlerFor(found.endpoint, request.method);
      // A route records its own requests, since it alone knows the principal.
      if (!next?.route) return await handler.answer(request);
      await next.route(message, response, request);
      return undefined;
    }
    if (!next)
      throw new Problem('NOT_FOUND', 'This instance is a worker. It serves only /healthz and /metrics.');
    if (pattern === 'other')
      throw new Problem('NOT_FOUND', 'No such route. See /openapi.json for the routes.');

    reply = await (pattern === 'page'
      ? next.page(message, response, request)
      : answerOauth(request, path, response));
  } catch (error) {
    problem = toProblem(error, id);
    reply = path.startsWith('/scim/') ? scimErrorReply(problem) : problemReply(problem, id);
  }
  if (!path.startsWith('/_next/'))
    observe(request, {
      status: reply?.status ?? response.statusCode,
      durationMs: performance.now() - started,
      problem,
    });
  return reply;
}

/** In production, API routes are called directly, since Next.js costs more per request than checking a credential does. A worker has no `next`. */
export function dispatcher(
  router: () => Router,
  next: NextHandler | undefined,
  stopping: AbortSignal,
): (message: IncomingMessage, response: ServerResponse) => void {
  return (message, response) => {
    const id = randomUUID();
    response.setHeader('x-request-id', id);
    answer(message, response, id, router(), next)
      .then((reply) => reply && sendReply(response, reply, stopping))
      .catch((error: unknown) => {
        // A download is refused half way when its credential is revoked, which is no failure of ours.
        if (isProblem(error)) log().info({ request_id: id, code: error.code }, 'a reply was broken off');
        else logFailure('a reply was broken off', error, { request_id: id });
        // The status has been sent, so breaking off is the only way left to say that the body is not whole.
        response.destroy();
      });
  };
}
