import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { OauthError } from '@/lib/accounts/oauth/client-metadata';
import { errorPage } from '@/lib/accounts/oauth/error-page';
import { OAUTH_PATHS, ownOrigin } from '@/lib/accounts/oauth/metadata';
import { oauthProvider } from '@/lib/accounts/oauth/provider';
import { PROBLEMS } from '@/lib/platform/errors/problem';
import { toProblem } from '@/lib/platform/runtime/to-problem';
import { jsonReply, Reply, type Incoming } from '@/lib/server/http/exchange';
import { normaliseRequest } from './normalise-oauth-request';

const RESUME = new RegExp(`^${OAUTH_PATHS.authorization}/[\\w-]+$`);

export function isOauthEndpoint(path: string): boolean {
  return Object.values(OAUTH_PATHS).includes(path) || RESUME.test(path);
}

function refusal(error: unknown, inBrowser: boolean, requestId: string): Reply {
  let failure = error;
  if (!(failure instanceof OauthError)) {
    const { code, message } = toProblem(error, requestId);
    failure = new OauthError(
      code === 'INTERNAL' ? 'server_error' : 'invalid_request',
      message,
      PROBLEMS[code].status,
    );
  }
  const { error: name, message, status, headers: given } = failure as OauthError;
  const headers = { ...(status === 503 && { 'retry-after': '2' }), ...given };
  return inBrowser
    ? new Reply(status, { ...headers, 'content-type': 'text/html; charset=utf-8' }, errorPage(name, message))
    : jsonReply(status, { error: name, error_description: message }, headers);
}

/** oidc-provider takes Node's request and response. It is handed a request made afresh, with one of our own origins as its host. */
export async function answerOauth(
  request: Incoming,
  path: string,
  response: ServerResponse,
): Promise<Reply | undefined> {
  const inBrowser = path.startsWith(OAUTH_PATHS.authorization);
  const method = inBrowser ? 'GET' : 'POST';
  response
    .setHeader(
      'content-security-policy',
      "default-src 'none'; style-src 'unsafe-inline'; img-src 'self'; frame-ancestors 'none'",
    )
    .setHeader('x-content-type-options', 'nosniff');
  try {
    if (request.method !== method)
      throw new OauthError('invalid_request', `This endpoint takes ${method}.`, 405, { allow: method });
    const { query, body } = await normaliseRequest(request, path);
    // A browser must come back to the host that it has the cookies of.
    const { host, protocol } = new URL(ownOrigin(request.headers.get('host')));
    const { authorization, cookie, 'content-type': type } = response.req.headers;
    const headers = {
      host,
      'x-forwarded-proto': protocol.slice(0, -1),
      accept: inBrowser ? 'text/html' : 'application/json',
      authorization,
      cookie,
      'content-type': type,
      'content-length': String(Buffer.byteLength(body)),
    };
    const rewritten = Object.assign(Readable.from([Buffer.from(body)]), {
      method,
      url: query ? `${path}?${query}` : path,
      headers,
      socket: response.req.socket,
    });
    await (await oauthProvider()).callback()(rewritten as unknown as IncomingMessage, response);
    return undefined;
  } catch (error) {
    return refusal(error, inBrowser, request.id);
  }
}
