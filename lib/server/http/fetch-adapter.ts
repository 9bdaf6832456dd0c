import { Readable } from 'node:stream';
import { processWide } from '@/lib/platform/runtime/process-wide';
import { COMMON_HEADERS, REQUEST_ID_HEADER, type Incoming, type Reply } from './exchange';

/** By request id. A Fetch request has no peer address, and Next.js rewrites its URL and its forwarding headers. */
const handedOver = processWide('handed-over', () => new Map<string, Incoming>());

/** Keeps what our server knows of a request, for the route handler that Next.js will call with it. */
export async function whileHandedOver(request: Incoming, handle: () => Promise<void>): Promise<void> {
  handedOver().set(request.id, { ...request, headers: new Headers([...request.headers.entries()]) });
  await handle().finally(() => handedOver().delete(request.id));
}

export function fromFetchRequest(request: Request, params: Record<string, string>): Incoming {
  const known = handedOver().get(request.headers.get(REQUEST_ID_HEADER) ?? '');
  if (!known)
    throw new Error('This request did not come through our server. Run "npm run dev", not "next dev".');
  return {
    ...known,
    params,
    // Stopping early must leave the socket open, so that the refusal can still be sent.
    body: request.body?.values({ preventCancel: true }) ?? Readable.from([]),
    arrivedWhole: async () => request.body === null,
  };
}

export function toFetchResponse({ status, headers, body }: Reply): Response {
  const stream = typeof body === 'object' ? Readable.toWeb(Readable.from(body, { objectMode: false })) : body;
  return new Response(stream as BodyInit | undefined, { status, headers: { ...COMMON_HEADERS, ...headers } });
}
