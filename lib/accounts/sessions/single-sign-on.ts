import { randomBytes } from 'node:crypto';
import type { Actor } from '@/lib/access/audit/record-audit';
import { findUser } from '@/lib/access/users/find-user';
import { username } from '@/lib/access/users/username';
import { insertUser, lockUsers } from '@/lib/accounts/users/create-user';
import { needsSetup } from '@/lib/accounts/users/setup';
import { transact, type Transaction } from '@/lib/platform/db/transaction';
import { refuse } from '@/lib/platform/errors/refusal';
import { insertSession, type NewSession, type SignInContext } from './create-session';

/** From an ID token that next-auth has verified. */
export interface SsoClaims {
  iss?: unknown;
  sub?: unknown;
  preferred_username?: unknown;
  email?: unknown;
}

/** The provider's name for the person is only a suggestion: it never leads to an existing account. */
async function freeUsername(
  tx: Transaction,
  { preferred_username: preferred, email }: SsoClaims,
): Promise<string> {
  const wanted = username.safeParse(preferred).data ?? username.safeParse(email).data ?? 'user';
  let name = wanted;
  while (await findUser(tx, name))
    name = `${[...wanted].slice(0, 56).join('')}-${randomBytes(3).toString('hex')}`;
  return name;
}

/** Gives the account linked to this issuer and subject, making an ordinary one the first time. Undefined means no entry. */
export function ssoAccount(claims: SsoClaims, requestId: string): Promise<Actor['user'] | undefined> {
  return transact(async (tx) => {
    const { iss: issuer, sub: subject } = claims;
    if (typeof issuer !== 'string' || typeof subject !== 'string' || !subject || (await needsSetup(tx)))
      return undefined;
    await lockUsers(tx);
    const known = await tx.ssoIdentity.findUnique({
      where: { issuer_subject: { issuer, subject } },
      include: { user: true },
    });
    if (known) return known.user.active ? known.user : undefined;
    const data = { username: await freeUsername(tx, claims), ssoIdentities: { create: { issuer, subject } } };
    return insertUser(tx, (user) => ({ requestId, user, credential: { kind: 'sso', id: null } }), data);
  });
}

export async function createSsoSession(claims: SsoClaims, context: SignInContext): Promise<NewSession> {
  const user = await ssoAccount(claims, context.requestId);
  if (!user) throw refuse('user_disabled');
  return transact((tx) => insertSession(tx, { user, method: 'sso' }, { ...context, label: 'Browser' }));
}
