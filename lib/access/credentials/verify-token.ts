import type { Principal } from '@/lib/access/rights/principal';
import { pickedStandings } from '@/lib/access/rights/standings';
import { holderRules, refusalBy, tokenRules } from '@/lib/access/state/rules';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse, type RefusalReason } from '@/lib/platform/errors/refusal';
import {
  buildPrincipal,
  clientColumns,
  pickedColumns,
  pickedRights,
  userColumns,
  type Grant,
  type HolderRow,
  type PickedColumns,
} from './build-principal';
import { maskToken } from './secrets';

export interface TokenColumns extends PickedColumns {
  token_id: string;
  token_name: string;
  token_hash: string;
  token_refusal: RefusalReason | null;
  token_expires_ms: number | null;
  superseded: boolean;
  allowed_networks: string[];
}

export type FoundToken = HolderRow & TokenColumns;

/** Given the aliases of a token, of one of its secrets and of its user. */
export const tokenColumns = (token: string, secret: string, user: string): string => `
  ${token}.id AS token_id, ${token}.name AS token_name, ${secret}.hash AS token_hash,
  ${refusalBy([...tokenRules(token, secret), ...holderRules(user)])} AS token_refusal,
  extract(epoch FROM ${token}.expires_at) * 1000 AS token_expires_ms, ${secret}.valid_until IS NOT NULL AS superseded,
  ${token}.allowed_networks, ${pickedColumns(token)}`;

/** Selects a `FoundToken`, given an expression for the secret's hash. */
export const selectToken = (hash: string): string => `
  SELECT ${userColumns('u')}, ${tokenColumns('t', 'ts', 'u')}, ${clientColumns('t')}, ${pickedStandings('u', 't')} AS standings
  FROM token_secret ts JOIN token t ON t.id = ts.token_id JOIN app_user u ON u.id = t.user_id WHERE ts.hash = ${hash}`;

const findToken = batchedLookup<FoundToken>(
  () =>
    `SELECT k.n, token.* FROM unnest($1::text[]) WITH ORDINALITY k(hash, n), LATERAL (${selectToken('k.hash')}) token`,
);

/** A token's present rights, whether it is presented itself or through a session made from it. */
export function tokenGrant(row: FoundToken): Grant {
  const credential = { kind: 'token', id: row.token_id, name: row.token_name } as const;
  if (row.token_refusal)
    throw refuse(row.token_refusal, {
      credential: { userId: row.user_id, ...credential, secretRef: maskToken(row.token_hash) },
    });
  return {
    credential,
    proof: { kind: 'token', hash: row.token_hash },
    bounds: {
      expiresAt: row.token_expires_ms === null ? null : new Date(row.token_expires_ms),
      networks: row.allowed_networks,
      superseded: row.superseded,
      childPath: [],
    },
    ...pickedRights(row),
  };
}

export async function verifyToken(secretHash: string, requestId: string): Promise<Principal> {
  const row = await findToken(secretHash);
  if (!row) throw refuse('unknown_credential');
  return buildPrincipal(requestId, row, tokenGrant(row));
}
