import { aboutUser, recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { openLinks } from '@/lib/access/state/links';
import { normaliseUsername } from '@/lib/access/users/username-rule';
import { joinInvited } from '@/lib/accounts/invitations/accept-link';
import { isInvitationFor } from '@/lib/accounts/users/aliases';
import { changeUser, type UserChanges } from '@/lib/accounts/users/change-user';
import { insertUser, lockUsers } from '@/lib/accounts/users/create-user';
import { freeUsername, isNameTaken } from '@/lib/accounts/users/provided-names';
import { needsSetup } from '@/lib/accounts/users/setup';
import { disablersOf } from '@/lib/accounts/users/user-schemas';
import type { SsoSettings } from '@/lib/platform/config/sso-settings';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Invitation, User } from '@/lib/platform/generated/client';
import { containing } from '@/lib/platform/schemas/paging';
import { requireAllowedDomain, type Visitor } from './claims';

/** What an account is called when the provider gave no name. */
const NAMELESS = /^user(-[0-9a-f]{6})?$/;

export const ssoActor = (requestId: string, user: User): Actor => ({
  requestId,
  user,
  credential: { kind: 'sso', id: null },
});

/**
 * The account that SCIM made for the visitor. Where one may be theirs but nothing proves it, they are refused: a second
 * account would go on working after the provider had deactivated the first.
 */
async function findProvisioned(
  tx: Transaction,
  { issuer, aliases, claimed, username }: Visitor,
): Promise<User | undefined> {
  const rows = await tx.scimUser.findMany({
    where: { OR: [{ aliases: { hasSome: [...aliases, ...claimed] } }, { nameKey: username ?? '' }] },
    include: { user: { include: { ssoIdentities: { where: { issuer } } } } },
  });
  const proven = rows.filter((row) => row.aliases.some((alias) => aliases.includes(alias)));
  // A name alone raises no doubt about an account that someone else has already proved to be theirs.
  if (proven.length === 0 && rows.every(({ user }) => user.ssoIdentities.length > 0)) return undefined;
  const [only, ...others] = proven.filter(({ deleted, user }) => !deleted && user.ssoIdentities.length === 0);
  if (only && others.length === 0) return only.user;
  throw refuse(
    proven.length > 0 && proven.every(({ deleted }) => deleted) ? 'user_disabled' : 'sso_unproven',
  );
}

/** Fills in only what is missing, so that an admin's edit, or SCIM's, stands. */
async function completeProfile(
  tx: Transaction,
  user: User,
  visitor: Visitor,
  requestId: string,
): Promise<User> {
  const { username, displayName, email } = visitor;
  const changes: UserChanges = {};
  if (username && NAMELESS.test(user.username) && !user.passwordHash && !(await isNameTaken(tx, username)))
    changes.username = username;
  if (displayName && !user.displayName) changes.display_name = displayName;
  if (email && !user.email) changes.email = email;
  return Object.keys(changes).length > 0 ? changeUser(tx, ssoActor(requestId, user), user, changes) : user;
}

async function findInvitationFor(
  tx: Transaction,
  { verifiedEmail, aliases }: Visitor,
): Promise<Invitation | undefined> {
  if (!verifiedEmail) return undefined;
  const OR = [{ email: containing(verifiedEmail) }, { username: normaliseUsername(verifiedEmail) }];
  const open = await tx.invitation.findMany({
    where: { ...(await openLinks(tx)), userId: null, OR },
    orderBy: { id: 'desc' },
  });
  return open.find((invitation) => isInvitationFor(invitation, aliases));
}

/** It is an ordinary one even for an invited admin, since an address is less proof than the link. */
async function createAccount(
  tx: Transaction,
  sso: SsoSettings,
  visitor: Visitor,
  requestId: string,
): Promise<User> {
  const { issuer, subject, aliases, displayName, email } = visitor;
  const invitation = await findInvitationFor(tx, visitor);
  const account = {
    role: 'user' as const,
    displayName: invitation?.displayName ?? displayName,
    email,
    providerSeenAt: await databaseTime(tx),
    ssoIdentities: { create: { issuer, subject, aliases, invited: invitation !== undefined } },
  };
  const actorFor = (made: User): Actor => ssoActor(requestId, made);
  if (invitation) return joinInvited(tx, invitation, account, actorFor);
  requireAllowedDomain(visitor, sso.allowedDomains);
  // The provider's name for the person is only a suggestion: it never leads to an existing account.
  return insertUser(tx, actorFor, {
    ...account,
    username: await freeUsername(tx, visitor.username ?? 'user'),
  });
}

/** Gives the account linked to this issuer and subject. The first time, that is the one that SCIM made, or else a new one. */
export async function requireSsoAccount(
  tx: Transaction,
  sso: SsoSettings,
  visitor: Visitor,
  requestId: string,
): Promise<User> {
  const { issuer, subject, aliases } = visitor;
  if (await needsSetup(tx)) throw refuse('unknown_credential');
  await lockUsers(tx);
  const where = { issuer_subject: { issuer, subject } };
  const known = await tx.ssoIdentity.findUnique({ where, include: { user: true } });
  const linked = known && !disablersOf(known.user).includes('deleted') ? known : undefined;
  // Someone whom SCIM deleted is led to their ended account, until it has sent them again.
  const user = linked?.user ?? (await findProvisioned(tx, visitor)) ?? known?.user;
  if (!user) return createAccount(tx, sso, visitor, requestId);
  if (!user.active) throw refuse('user_disabled');
  // Whoever was neither invited nor sent by SCIM is here by their domain, and is let in only while that is listed.
  if (
    Array.isArray(sso.allowedDomains) &&
    sso.allowedDomains.length > 0 &&
    !linked?.invited &&
    !(await tx.scimUser.findUnique({ where: { userId: user.id } }))
  )
    requireAllowedDomain(visitor, sso.allowedDomains);
  const identity = { aliases, userId: user.id };
  await tx.ssoIdentity.upsert({ where, create: { issuer, subject, ...identity }, update: identity });
  await tx.user.update({ where: { id: user.id }, data: { providerSeenAt: await databaseTime(tx) } });
  const completed = await completeProfile(tx, user, visitor, requestId);
  if (!linked)
    await recordAudit(tx, ssoActor(requestId, user), {
      action: 'user_link',
      outcome: 'linked',
      ...aboutUser(user, { issuer, subject }),
    });
  return completed;
}
