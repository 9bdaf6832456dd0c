import { UNBOUNDED, type Principal, type Proof } from '@/lib/access/rights/principal';
import { pickedStandings } from '@/lib/access/rights/standings';
import { accessTokenRules, connectionRules, refusalBy } from '@/lib/access/state/rules';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse, type RefusalReason } from '@/lib/platform/errors/refusal';
import {
  buildPrincipal,
  clientColumns,
  pickedColumns,
  pickedRights,
  userColumns,
  type HolderRow,
  type PickedColumns,
} from './build-principal';

export interface FoundConnection extends HolderRow, PickedColumns {
  id: string;
  name: string;
  refusal: RefusalReason | null;
}

/** Selects a `FoundConnection`, given an expression for its id. */
export const selectConnection = (id: string): string => `
  SELECT ${userColumns('u')}, c.id, c.name, ${refusalBy(connectionRules('c', 'u'))} AS refusal, ${pickedColumns('c')}, ${clientColumns('c')},
    ${pickedStandings('u', 'c')} AS standings
  FROM connection c JOIN app_user u ON u.id = c.user_id WHERE c.id = ${id}`;

const findConnection = batchedLookup<FoundConnection & { token_refusal: RefusalReason | null }>(
  () => `
  SELECT k.n, ${refusalBy(accessTokenRules('r'))} AS token_refusal, connection.*
  FROM unnest($1::text[], $2::uuid[]) WITH ORDINALITY k(hash, id, n)
  LEFT JOIN oauth_record r ON r.hash = k.hash AND r.model = 'AccessToken',
  LATERAL (${selectConnection('coalesce(k.id, r.connection_id)')}) connection`,
);

/** The token says only which connection it is. Rights are the connection's as they stand, so a change needs no new token. */
export function connectionPrincipal(
  row: (FoundConnection & { token_refusal?: RefusalReason | null }) | undefined,
  proof: Proof,
  requestId: string,
): Principal {
  if (!row) throw refuse('unknown_credential');
  const credential = { kind: 'oauth', id: row.id, name: row.name } as const;
  const refusal = row.refusal ?? row.token_refusal;
  if (refusal) throw refuse(refusal, { credential: { userId: row.user_id, ...credential } });
  return buildPrincipal(requestId, row, { credential, proof, bounds: UNBOUNDED, ...pickedRights(row) });
}

export async function verifyOauthToken(hash: string, requestId: string): Promise<Principal> {
  return {
    ...connectionPrincipal(await findConnection(hash, null), { kind: 'oauth', hash }, requestId),
    canAskForScope: true,
  };
}

/** What the connection's token would be given. The caller must already have authorised the question. */
export async function connectionPrincipalById(id: string, requestId: string): Promise<Principal> {
  return connectionPrincipal(await findConnection(null, id), { kind: 'none' }, requestId);
}
