import { z } from 'zod';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import type { Connection } from '@/lib/platform/generated/client';
import { isoOrNull, timestamp } from '@/lib/platform/schemas/fields';
import type { State } from './status';

/** What the API says of every token, team and connection. */
export const credentialSchema = z.object({
  id: z.string(),
  name: z.string(),
  status_reason: z.string().nullable().describe('Why a request with it is refused, if it is.'),
  created_at: timestamp,
  last_used_at: timestamp.nullable(),
  client_name: z.string().nullable(),
});

type Row = State & Pick<Connection, 'id' | 'name' | 'createdAt' | 'lastUsedAt' | 'lastClientName'>;

export const presentCredential = (row: Row): z.infer<typeof credentialSchema> => ({
  id: row.id,
  name: row.name,
  status_reason: row.refusal && REFUSALS[row.refusal].cause,
  created_at: row.createdAt.toISOString(),
  last_used_at: isoOrNull(row.lastUsedAt),
  client_name: row.lastClientName,
});
