import type { Principal } from '@/lib/access/rights/principal';
import { pickedStandings } from '@/lib/access/rights/standings';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import type { RefusedCredential } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { buildPrincipal, userColumns, type Grant, type HolderRow } from './build-principal';
import { maskToken } from './secrets';

export interface TokenColumns {
  token_id: string;
  token_name: string;
  token_hash: string;
  token_refusal: 'token_revoked' | 'token_rotated' | 'token_expired' | null;
  scopes: string[];
  allowed_libraries: string[];
  all_libraries: boolean;
  allowed_tools: string[];
}

/** Given the aliases of a token and of one of its secrets. */
export const tokenColumns = (
  token: string,
  secret: string,
): string => `${token}.id AS token_id, ${token}.name AS token_name, ${secret}.hash AS token_hash,
  CASE WHEN ${token}.revoked_at IS NOT NULL THEN 'token_revoked' WHEN ${secret}.valid_until <= clock_timestamp() THEN 'token_rotated'
       WHEN ${token}.expires_at <= clock_timestamp() THEN 'token_expired' END AS token_refusal,
  ${token}.scopes, ${token}.allowed_libraries, ${token}.all_libraries, ${token}.allowed_tools`;

const findToken = batchedLookup<HolderRow & TokenColumns>(`
  SELECT k.n, ${userColumns('u')}, ${tokenColumns('t', 'ts')}, t.client_name, t.client_version, ${pickedStandings('u', 't')} AS standings
  FROM unnest($1::text[]) WITH ORDINALITY k(hash, n)
  JOIN token_secret ts ON ts.hash = k.hash JOIN token t ON t.id = ts.token_id JOIN app_user u ON u.id = t.user_id`);

/** A token's present rights, whether it is presented itself or through a session made from it. */
export function tokenGrant(row: HolderRow & TokenColumns, credential: Grant['credential']): Grant {
  if (row.token_refusal) {
    const refused: RefusedCredential = {
      userId: row.user_id,
      kind: 'token',
      id: row.token_id,
      name: row.token_name,
      secretRef: maskToken(row.token_hash),
    };
    throw refuse(row.token_refusal, { credential: refused });
  }
  return {
    credential,
    scopes: row.scopes,
    policy: { kind: 'picked', uids: row.allowed_libraries, all: row.all_libraries },
    allowedTools: row.allowed_tools,
  };
}

export async function verifyToken(secretHash: string, requestId: string): Promise<Principal> {
  const row = await findToken(secretHash);
  if (!row) throw refuse('unknown_credential');
  return buildPrincipal(
    requestId,
    row,
    tokenGrant(row, { kind: 'token', id: row.token_id, name: row.token_name }),
  );
}
