import type { ClientInfo } from '@/lib/access/rights/principal';

/** The name under which the console tries a new secret. The call is recorded like any other, but shows no client to be connected. */
export const CONNECTION_TEST = 'Test connection';

const GENERIC_NAMES = new Set(['mcp', 'client', 'mcp-client', 'unknown', 'anonymous']);

export interface ReportedClient {
  client: ClientInfo | null;
  dropped?: 'blank' | 'too_generic';
}

const tidy = (value: unknown): string =>
  typeof value === 'string'
    ? value
        .slice(0, 100)
        .toWellFormed()
        .replace(/\p{Cc}/gu, ' ')
        .trim()
    : '';

/** What a client says of itself. A name that tells nothing is dropped. */
export function reportedClient(name: unknown, version: unknown): ReportedClient {
  const shown = tidy(name);
  if (!shown) return { client: null, dropped: 'blank' };
  return GENERIC_NAMES.has(shown.toLowerCase())
    ? { client: null, dropped: 'too_generic' }
    : { client: { name: shown, version: tidy(version) || null } };
}
