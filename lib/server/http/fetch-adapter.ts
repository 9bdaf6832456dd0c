import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { readOrigin, REQUEST_ID_HEADER, type Incoming, type Reply } from './exchange';

export function fromFetchRequest(request: Request, params: Record<string, string>): Incoming {
  const url = new URL(request.url);
  return {
    id: request.headers.get(REQUEST_ID_HEADER) ?? randomUUID(),
    method: request.method,
    target: url.pathname + url.search,
    pattern: 'other',
    params,
    headers: request.headers,
    body: request.body ?? Readable.from([]),
    arrivedWhole: async () => request.body === null,
    ...readOrigin(request.headers),
  };
}

export function toFetchResponse({ status, headers, body }: Reply): Response {
  if (typeof body !== 'object') return new Response(body, { status, headers });
  return new Response(Readable.toWeb(Readable.from(body, { objectMode: false })) as ReadableStream, {
    status,
    headers,
  });
}
