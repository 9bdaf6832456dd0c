import type { Bounds, ClientInfo, CredentialName, Principal, Proof } from '@/lib/access/rights/principal';
import {
  resolveLibraries,
  type LibraryPolicy,
  type Standing,
  type Verdict,
} from '@/lib/access/rights/resolve-libraries';
import { effectiveScopes } from '@/lib/access/rights/scopes';

/** What every credential's look-up gives. */
export interface HolderRow {
  user_id: string;
  username: string;
  user_role: 'user' | 'admin';
  client_name: string | null;
  client_version: string | null;
  standings: Standing[];
}

/** The user's part of a `HolderRow`, given the alias of the user table. */
export const userColumns = (user: string): string =>
  `${user}.id AS user_id, ${user}.username, ${user}.role AS user_role`;

/** The rest of a `HolderRow` but for its standings, given the alias of the credential's table. */
export const clientColumns = (credential: string): string =>
  `CASE WHEN NOT ${credential}.client_shared THEN ${credential}.client_name END AS client_name, ${credential}.client_version`;

export function rememberedClientIn(
  row: Pick<HolderRow, 'client_name' | 'client_version'>,
): ClientInfo | null {
  return row.client_name ? { name: row.client_name, version: row.client_version } : null;
}

/** The columns in which a token or a connection picks its rights. */
export interface PickedColumns {
  scopes: string[];
  allowed_libraries: string[];
  all_libraries: boolean;
  awaiting_libraries: string[];
  allowed_tools: string[];
}

/** Given the alias of the token's or the connection's table. */
export const pickedColumns = (grant: string): string =>
  `${grant}.scopes, ${grant}.allowed_libraries, ${grant}.all_libraries, ${grant}.awaiting_libraries, ${grant}.allowed_tools`;

export function pickedRights(row: PickedColumns): Pick<Grant, 'scopes' | 'policy' | 'allowedTools'> {
  return {
    scopes: row.scopes,
    policy: {
      kind: 'picked',
      uids: row.allowed_libraries,
      all: row.all_libraries,
      awaiting: row.awaiting_libraries,
    },
    allowedTools: row.allowed_tools.length > 0 ? row.allowed_tools : 'any',
  };
}

export interface Grant {
  credential: CredentialName;
  /** Set when it is not the credential itself. */
  root?: CredentialName;
  proof: Proof;
  bounds: Bounds;
  scopes: readonly string[];
  policy: LibraryPolicy;
  allowedTools: Principal['allowedTools'];
  signedIn?: boolean;
}

export const reachedIn = (verdicts: readonly Verdict[]): string[] =>
  verdicts.filter((verdict) => verdict.right).map((verdict) => verdict.uid);

/** The last step of every verifier, once the rules of lib/access/state/ have found nothing to refuse. */
export function buildPrincipal(requestId: string, row: HolderRow, grant: Grant): Principal {
  const verdicts = resolveLibraries(grant.policy, row.standings);
  return {
    requestId,
    user: { id: row.user_id, username: row.username, role: row.user_role },
    credential: grant.credential,
    root: grant.root ?? grant.credential,
    proof: grant.proof,
    bounds: grant.bounds,
    scopes: effectiveScopes(grant.scopes, row.user_role),
    libraries: reachedIn(verdicts),
    verdicts,
    allowedTools: grant.allowedTools,
    signedIn: grant.signedIn ?? false,
    // Agents that hold the old secret did not take part in what was remembered since the rotation.
    rememberedClient: grant.bounds.superseded ? null : rememberedClientIn(row),
  };
}
