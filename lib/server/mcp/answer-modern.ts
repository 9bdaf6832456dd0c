import { createMcpHandler, type Server } from '@modelcontextprotocol/server';
import { jsonReply, Reply, type Incoming } from '@/lib/server/http/exchange';

const OPTIONS = { legacy: 'reject', responseMode: 'json', logger: {} } as const;

/**
 * The SDK is given the protocol's own headers and no others, so it never sees a credential.
 * With a parsed body it reads nothing else of a request, and a real one is slow to build.
 */
function sdkRequest({ headers }: Pick<Incoming, 'headers'>): Request {
  const passed = new Headers({ 'content-type': 'application/json' });
  for (const name of ['mcp-protocol-version', 'mcp-method', 'mcp-name']) {
    const value = headers.get(name);
    if (value !== null) passed.set(name, value);
  }
  return { method: 'POST', headers: passed } as Request;
}

/** A result is always sent as JSON with status 200, so it need not become a Fetch response first. Errors go on to the SDK. */
function takeResult(server: Server, onResult: (reply: Reply) => void): Server {
  const connect = server.connect.bind(server);
  server.connect = (transport) => {
    const send = transport.send.bind(transport);
    transport.send = async (message, options) =>
      'result' in message ? onResult(jsonReply(200, message)) : send(message, options);
    return connect(transport);
  };
  return server;
}

async function toReply(response: Response): Promise<Reply> {
  const text = await response.text();
  return text
    ? new Reply(response.status, { 'content-type': 'application/json' }, text)
    : new Reply(response.status);
}

/**
 * Revision 2026-07-28, and the refusal of whatever is valid in no revision. The handler is made for this one request,
 * because it holds on to a server until it has answered for it.
 */
export function answerModern(
  server: Server,
  request: Pick<Incoming, 'headers'>,
  parsedBody: unknown,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    createMcpHandler(() => takeResult(server, resolve), OPTIONS)
      .fetch(sdkRequest(request), { parsedBody })
      .then(toReply)
      .then(resolve, reject);
  });
}
