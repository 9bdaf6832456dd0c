import { classifyInboundRequest, METHOD_NOT_FOUND, type JSONRPCMessage } from '@modelcontextprotocol/server';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { reportedClient } from '@/lib/access/attribution/client-name';
import { rememberClient } from '@/lib/access/credentials/remember-client';
import { toolBarrier, type ClientInfo, type Principal } from '@/lib/access/rights/principal';
import { isToolName } from '@/lib/access/rights/tools';
import { bearerChallenge } from '@/lib/accounts/oauth/metadata';
import { Problem } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';
import { jsonReply, type Incoming, type Reply } from '@/lib/server/http/exchange';
import { answerLegacy } from './answer-legacy';
import { answerModern } from './answer-modern';
import { createMcpServer, type Exchange } from './mcp-server';
import { readMessages, type McpBody, type Message } from './read-messages';

function requireMcpOrigin({ headers }: Incoming): void {
  const origin = headers.get('origin');
  const { ownOrigins, allowedOrigins } = runtime().settings;
  if (origin !== null && !ownOrigins.includes(origin) && !allowedOrigins.includes(origin.toLowerCase()))
    throw refuse('foreign_origin');
}

function challengeForScope(
  request: Pick<Incoming, 'headers'>,
  principal: Principal,
  { method, params }: Message,
): void {
  const name = params?.name;
  if (method !== 'tools/call' || !isToolName(name) || toolBarrier(principal, name) !== 'missing_scope')
    return;
  const headers = {
    'www-authenticate': bearerChallenge(request.headers.get('host'), 'read write', 'insufficient_scope'),
  };
  throw refuse('missing_scope', {
    detail: `"${name}" needs the "write" scope.`,
    headers,
    members: { error: 'insufficient_scope' },
  });
}

/** Revision 2026-07-28 names the client in every request. The older ones do it once, so that name is kept. */
async function noteClient(principal: Principal, call: CallNotes, { method, params }: Message): Promise<void> {
  const info = (
    method === 'initialize' ? params?.clientInfo : params?._meta?.['io.modelcontextprotocol/clientInfo']
  ) as Partial<ClientInfo> | null | undefined;
  if (!info) return;
  const reported = reportedClient(info.name, info.version);
  if (reported.client || !call.reported?.client) call.reported = reported;
  if (method === 'initialize') await rememberClient(principal, reported.client);
}

export async function readMcp(request: Incoming): Promise<McpBody> {
  requireMcpOrigin(request);
  if (request.method !== 'POST')
    throw new Problem('METHOD_NOT_ALLOWED', 'This MCP endpoint is stateless, and takes POST only.', {
      headers: { allow: 'POST' },
    });
  return readMessages(request);
}

export async function answerMcp(
  request: Pick<Incoming, 'headers'>,
  principal: Principal,
  call: CallNotes,
  { body, messages }: McpBody,
): Promise<Reply> {
  if (principal.canAskForScope)
    for (const message of messages) challengeForScope(request, principal, message);
  const [first] = messages;
  if (first) await noteClient(principal, call, first);
  // We send no notifications, and an open stream would outlive a revocation.
  if (first?.method === 'subscriptions/listen')
    return jsonReply(404, {
      jsonrpc: '2.0',
      id: first.id,
      error: { code: METHOD_NOT_FOUND, message: 'Method not found' },
    });

  const exchange: Exchange = { principal, call };
  const header = (name: string): string | undefined => request.headers.get(name) ?? undefined;
  const inbound = classifyInboundRequest({
    httpMethod: 'POST',
    protocolVersionHeader: header('mcp-protocol-version'),
    mcpMethodHeader: header('mcp-method'),
    mcpNameHeader: header('mcp-name'),
    body,
  });
  // The newer revision has no `initialize`, so a name remembered from one is some other client's.
  if (inbound.kind !== 'legacy') call.reported ??= { client: null };
  const reply = await (inbound.kind === 'legacy'
    ? answerLegacy(createMcpServer(exchange), body as JSONRPCMessage, header('mcp-protocol-version'))
    : answerModern(exchange, request, body, inbound));
  // A batch's other calls may have written, so their answers must not be lost with the one that failed.
  if (exchange.fatal && messages.length === 1) throw exchange.fatal;
  return reply;
}
