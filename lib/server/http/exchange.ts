import type { HeaderReader } from '@/lib/access/credentials/classify';
import type { Origin } from '@/lib/platform/config/network';

/** A request as handlers see it. Building a Fetch `Request` would cost more than checking a credential does. */
export interface Incoming extends Origin {
  id: string;
  method: string;
  /** The path and query string, as sent. */
  target: string;
  /** The route's pattern, such as /api/v1/tokens/{id}. It is safe to log. */
  pattern: string;
  params: Record<string, string>;
  headers: HeaderReader & { entries(): Iterable<[string, string]> };
  body: AsyncIterable<Uint8Array>;
  /** Whether the whole body is already here, in this turn of the event loop. Ask before anything is awaited. */
  arrivedWhole(): Promise<boolean>;
}

export class Reply {
  constructor(
    readonly status: number,
    readonly headers: Record<string, string> = {},
    readonly body?: string | AsyncIterable<string | Uint8Array>,
  ) {}
}

/** Every reply has these, unless it sets its own. */
export const COMMON_HEADERS = { 'cache-control': 'private, no-store', 'x-content-type-options': 'nosniff' };

export function jsonReply(status: number, value: unknown, headers: Record<string, string> = {}): Reply {
  return new Reply(status, { 'content-type': 'application/json', ...headers }, JSON.stringify(value));
}

/** `serve` sets these on what it hands to Next.js, replacing any that the client sent. */
export const REQUEST_ID_HEADER = 'x-mnemosyne-request-id';
export const ORIGIN_HEADER = 'x-mnemosyne-origin';
export const TARGET_HEADER = 'x-mnemosyne-target';

export const writeOrigin = ({ address, addressKnown }: Origin): string =>
  `${addressKnown ? 'from' : 'through'} ${address}`;

export function readOrigin(headers: HeaderReader): Origin {
  const [how, address = ''] = headers.get(ORIGIN_HEADER)?.split(' ') ?? [];
  return { address, addressKnown: how === 'from' };
}
