import type { Principal } from '@/lib/access/rights/principal';
import { pickedStandings } from '@/lib/access/rights/standings';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse } from '@/lib/platform/errors/refusal';
import { buildPrincipal, userColumns, type HolderRow } from './build-principal';

interface ConnectionRow extends HolderRow {
  id: string;
  name: string;
  refusal: 'connection_revoked' | 'oauth_expired' | null;
  scopes: string[];
  allowed_libraries: string[];
  all_libraries: boolean;
  allowed_tools: string[];
}

const findConnection = batchedLookup<ConnectionRow>(`
  SELECT k.n, ${userColumns('u')}, c.id, c.name, c.scopes, c.allowed_libraries, c.all_libraries, c.allowed_tools, c.client_name, c.client_version,
    CASE WHEN c.revoked_at IS NOT NULL THEN 'connection_revoked' WHEN r.expires_at <= clock_timestamp() THEN 'oauth_expired' END AS refusal,
    ${pickedStandings('u', 'c')} AS standings
  FROM unnest($1::text[], $2::uuid[]) WITH ORDINALITY k(hash, id, n)
  LEFT JOIN oauth_record r ON r.hash = k.hash AND r.model = 'AccessToken'
  JOIN connection c ON c.id = coalesce(k.id, r.connection_id) JOIN app_user u ON u.id = c.user_id`);

/** The token says only which connection it is. Rights are the connection's as they stand, so a change needs no new token. */
function connectionPrincipal(row: ConnectionRow | undefined, requestId: string): Principal {
  if (!row) throw refuse('unknown_credential');
  const credential = { kind: 'oauth', id: row.id, name: row.name } as const;
  if (row.refusal) throw refuse(row.refusal, { credential: { userId: row.user_id, ...credential } });
  const policy = { kind: 'picked', uids: row.allowed_libraries, all: row.all_libraries } as const;
  return {
    ...buildPrincipal(requestId, row, {
      credential,
      scopes: row.scopes,
      policy,
      allowedTools: row.allowed_tools,
    }),
    canAskForScope: true,
  };
}

export async function verifyOauthToken(secretHash: string, requestId: string): Promise<Principal> {
  return connectionPrincipal(await findConnection(secretHash, null), requestId);
}

/** What the connection's token would be given. The caller must already have authorised the question. */
export async function connectionPrincipalById(id: string, requestId: string): Promise<Principal> {
  return connectionPrincipal(await findConnection(null, id), requestId);
}
