import type { Principal } from '@/lib/access/rights/principal';
import { resolveLibraries, type LibraryPolicy, type Standing } from '@/lib/access/rights/resolve-libraries';
import { effectiveScopes } from '@/lib/access/rights/scopes';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { refuse } from '@/lib/platform/errors/refusal';
import { runtime } from '@/lib/platform/runtime/runtime';

/** What every credential's look-up gives. */
export interface HolderRow {
  user_id: string;
  username: string;
  user_role: 'user' | 'admin';
  user_active: boolean;
  client_name: string | null;
  client_version: string | null;
  standings: Standing[];
}

/** The user's part of a `HolderRow`, given the alias of the user table. */
export const userColumns = (user: string): string =>
  `${user}.id AS user_id, ${user}.username, ${user}.role AS user_role, ${user}.active AS user_active`;

export interface Grant {
  credential: Principal['credential'];
  scopes: readonly string[];
  policy: LibraryPolicy;
  allowedTools?: readonly string[];
  signedIn?: boolean;
}

/** The last step of every verifier. */
export function buildPrincipal(requestId: string, row: HolderRow, grant: Grant): Principal {
  if (!row.user_active || (row.user_id === LOCAL_USER_ID && !runtime().settings.openMode))
    throw refuse('user_disabled', { credential: { userId: row.user_id, ...grant.credential } });
  const verdicts = resolveLibraries(grant.policy, row.standings);
  return {
    requestId,
    user: { id: row.user_id, username: row.username, role: row.user_role },
    credential: grant.credential,
    scopes: effectiveScopes(grant.scopes, row.user_role),
    libraries: verdicts.filter((verdict) => verdict.right).map((verdict) => verdict.uid),
    verdicts,
    allowedTools: grant.allowedTools ?? [],
    signedIn: grant.signedIn ?? false,
    rememberedClient: row.client_name ? { name: row.client_name, version: row.client_version } : null,
  };
}
