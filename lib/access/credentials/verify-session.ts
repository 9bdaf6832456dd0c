import { UNBOUNDED, type Principal } from '@/lib/access/rights/principal';
import { SCOPES } from '@/lib/access/rights/scopes';
import { sessionStandings } from '@/lib/access/rights/standings';
import { refusalBy, sessionRules } from '@/lib/access/state/rules';
import { disabledIn } from '@/lib/access/users/disabled';
import { hasSecondFactor, isSecondFactorRequired } from '@/lib/access/users/second-factor';
import { batchedLookup } from '@/lib/platform/db/reserved-pool';
import { refuse, type RefusalReason } from '@/lib/platform/errors/refusal';
import type { SignInMethod } from '@/lib/platform/generated/client';
import { buildPrincipal, clientColumns, userColumns, type HolderRow } from './build-principal';
import { tokenColumns, tokenGrant, type TokenColumns } from './verify-token';

interface SessionRow extends HolderRow, TokenColumns {
  id: string;
  label: string | null;
  method: SignInMethod;
  /** Never true of single sign-on, which is left to its provider, or of a session made from a token. */
  lacks_factor: boolean;
  refusal: RefusalReason | null;
}

// Disabling a user ends their sessions too, and is the cause worth reporting.
const findSession = batchedLookup<SessionRow>(
  () => `
  SELECT k.n, ${userColumns('u')}, ${tokenColumns('t', 'ts', 'u')}, s.id, s.label, s.method, ${clientColumns('s')},
    ${refusalBy([['user_disabled', disabledIn('u')], ...sessionRules('s')])} AS refusal,
    s.method IN ('password', 'passkey') AND NOT ${hasSecondFactor('u')} AS lacks_factor,
    ${sessionStandings('u', 't')} AS standings
  FROM unnest($1::text[]) WITH ORDINALITY k(hash, n)
  JOIN session s ON s.hash = k.hash JOIN app_user u ON u.id = s.user_id
  LEFT JOIN token_secret ts ON ts.hash = s.token_hash LEFT JOIN token t ON t.id = ts.token_id`,
);

export async function verifySession(secretHash: string, requestId: string): Promise<Principal> {
  const row = await findSession(secretHash);
  if (!row) throw refuse('unknown_credential');
  const credential = { kind: 'session', id: row.id, name: row.label ?? 'Session' } as const;

  if (row.refusal) throw refuse(row.refusal, { credential: { userId: row.user_id, ...credential } });
  const proof = { kind: 'session', hash: secretHash } as const;
  if (row.lacks_factor && isSecondFactorRequired(row.user_role)) {
    const policy = { kind: 'picked', uids: [], all: false, awaiting: [] } as const;
    const nothing = { credential, proof, bounds: UNBOUNDED, scopes: [], policy, allowedTools: [] };
    return { ...buildPrincipal(requestId, row, nothing), mustEnrol: true };
  }
  if (row.method !== 'token')
    return buildPrincipal(requestId, row, {
      credential,
      proof,
      bounds: UNBOUNDED,
      scopes: SCOPES,
      policy: { kind: 'person', admin: row.user_role === 'admin' },
      allowedTools: 'any',
      signedIn: true,
    });
  const token = tokenGrant(row);
  return buildPrincipal(requestId, row, { ...token, credential, root: token.credential, proof });
}
