import type { IncomingMessage, ServerResponse } from 'node:http';
import { originOf } from '@/lib/platform/config/network';
import { runtime } from '@/lib/platform/runtime/runtime';
import { COMMON_HEADERS, type Incoming, type Reply } from '@/lib/server/http/exchange';

const DRAIN_MS = 10_000;

export function toIncoming(
  message: IncomingMessage,
  id: string,
  pattern: string,
  params: Record<string, string>,
): Incoming {
  const { headers } = message;
  const get = (name: string): string | null => headers[name]?.toString() ?? null;
  const { address, addressKnown } = originOf(
    message.socket.remoteAddress ?? '',
    { get },
    runtime().settings.trustedProxies ?? [],
  );
  return {
    id,
    method: message.method ?? 'GET',
    target: message.url ?? '/',
    pattern,
    params,
    headers: {
      get,
      entries: () => Object.keys(headers).map((name): [string, string] => [name, get(name) ?? '']),
    },
    // Stopping early must leave the socket open, so that the refusal can still be sent.
    body: { [Symbol.asyncIterator]: () => message.iterator({ destroyOnReturn: false }) },
    // Node announces a request before it parses the body in the same packet. An immediate runs after that, and before more is read.
    arrivedWhole: () => new Promise((resolve) => setImmediate(() => resolve(message.complete))),
    address,
    addressKnown,
  };
}

/** Many clients read no answer until they have sent everything, so a refused body is discarded for a while, not cut off. */
function discardBody(message: IncomingMessage): void {
  if (message.complete) return;
  const timer = setTimeout(() => message.complete || message.socket.destroy(), DRAIN_MS).unref();
  message.once('end', () => clearTimeout(timer)).resume();
}

export async function sendReply(
  response: ServerResponse,
  { status, headers, body }: Reply,
  stopping: AbortSignal,
): Promise<void> {
  discardBody(response.req);
  const common = {
    ...COMMON_HEADERS,
    ...(stopping.aborted && { connection: 'close' }),
    ...headers,
  };
  if (typeof body !== 'object') {
    response
      .writeHead(
        status,
        status === 204 ? common : Object.assign(common, { 'content-length': Buffer.byteLength(body ?? '') }),
      )
      .end(body);
    return;
  }
  response.writeHead(status, common).flushHeaders();
  for await (const piece of response.req.method === 'HEAD' ? [] : body) {
    if (response.destroyed || (stopping.aborted && headers['content-type'] === 'text/event-stream')) break;
    if (piece && !response.write(piece)) await drained(response);
  }
  response.end();
}

function drained(response: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      response.off('drain', done).off('close', done);
      resolve();
    };
    response.once('drain', done).once('close', done);
  });
}
