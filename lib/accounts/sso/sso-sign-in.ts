import { recordAudits } from '@/lib/access/audit/record-audit';
import { groupKey, lockGroups } from '@/lib/access/users/find-group';
import { setProvidedGroups } from '@/lib/accounts/groups/group-members';
import { insertSession, type NewSession, type SignInContext } from '@/lib/accounts/sessions/insert-session';
import type { SsoSettings } from '@/lib/platform/config/sso-settings';
import { transact } from '@/lib/platform/db/transaction';
import { isProblem } from '@/lib/platform/errors/problem';
import type { User } from '@/lib/platform/generated/client';
import { groupNamesIn, readVisitor, type Visitor } from './claims';
import type { Claims } from './provider';
import { requireSsoAccount, ssoActor } from './sso-account';

/** A name that no group has is passed over: the provider lists all of a person's groups, and few of them matter here. */
function followGroups(user: User, names: string[], requestId: string): Promise<void> {
  return transact(async (tx) => {
    await lockGroups(tx);
    const groups = await tx.group.findMany({ where: { nameKey: { in: names.map(groupKey) } } });
    await recordAudits(tx, ssoActor(requestId, user), await setProvidedGroups(tx, user, groups, 'sso'));
  });
}

/** A refusal is recorded with the person's name at the provider, so that an admin can tell whose it was. */
async function admit(sso: SsoSettings, visitor: Visitor, requestId: string): Promise<User> {
  try {
    return await transact((tx) => requireSsoAccount(tx, sso, visitor, requestId));
  } catch (error) {
    const { subject: id, email, username } = visitor;
    if (isProblem(error) && error.options.refusal)
      error.options.refusal.credential = { kind: 'sso', id, name: email ?? username ?? id };
    throw error;
  }
}

export async function signInWithSso(
  sso: SsoSettings,
  claims: Claims,
  context: SignInContext,
): Promise<NewSession> {
  const visitor = readVisitor(claims);
  const user = await admit(sso, visitor, context.requestId);
  if (sso.groupsClaim) await followGroups(user, groupNamesIn(claims, sso.groupsClaim), context.requestId);
  return transact((tx) => insertSession(tx, { user, method: 'sso' }, { ...context, label: 'Browser' }));
}
