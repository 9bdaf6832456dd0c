import type { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { generateSecret, hashSecret } from '@/lib/access/credentials/secrets';
import { handOut, type Giver } from '@/lib/access/delegation/hand-out';
import { requireLinkTerms } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { findGroup } from '@/lib/access/users/find-group';
import { requireResettableUser, resetLinkInput } from '@/lib/accounts/users/change-password';
import { lockUsers, requireFreeUsername } from '@/lib/accounts/users/create-user';
import { databaseTime, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import type { Invitation } from '@/lib/platform/generated/client';
import { runtime } from '@/lib/platform/runtime/runtime';
import type { inviteInput, NewLink } from './invitation-schemas';

const DAY_SECONDS = 86_400;
const INVITATION_DAYS = 7;

type Terms = Pick<Invitation, 'username' | 'role' | 'userId'> &
  Partial<Pick<Invitation, 'displayName' | 'email' | 'groupIds'>>;

/** A new link ends the one before it for the same person. */
async function insertLink(
  tx: Transaction,
  giver: Giver,
  terms: Terms,
  details: object = {},
): Promise<NewLink> {
  const { userId, username, role } = terms;
  const wanted = await databaseTime(tx, (userId ? 1 : INVITATION_DAYS) * DAY_SECONDS);
  const expiresAt = requireLinkTerms(giver, role, wanted);
  const secret = generateSecret('mni_');
  await tx.invitation.deleteMany({ where: userId ? { userId } : { userId, username } });
  const { id } = await tx.invitation.create({
    data: {
      groupIds: [],
      ...terms,
      hash: hashSecret(secret),
      expiresAt,
      issuerUserId: giver.proof.kind === 'cli' ? null : giver.user.id,
      issuerTokenId: giver.root.kind === 'token' ? giver.root.id : null,
    },
  });
  await recordAudit(tx, giver, {
    action: userId ? 'reset_link_create' : 'invitation_create',
    outcome: 'created',
    targetId: id,
    ownerId: userId,
    details: { name: username, role, ...details },
  });
  // A fragment is never sent to a server, so the secret reaches no proxy's log.
  return {
    id,
    username,
    url: `${runtime().settings.publicUrl}/join#${secret}`,
    expires_at: expiresAt.toISOString(),
  };
}

/** The user does not exist until the link is used. */
export function invite(principal: Principal, input: z.infer<typeof inviteInput>): Promise<NewLink> {
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'admin');
    await lockUsers(tx);
    await requireFreeUsername(tx, input.username);
    const groupIds = [];
    for (const name of input.groups ?? []) {
      const group = await findGroup(tx, name);
      if (!group) throw invalidField('groups', `There is no group named "${name}". Create it first.`);
      groupIds.push(group.id);
    }
    const { username, email, display_name: displayName, groups } = input;
    return insertLink(
      tx,
      giver,
      { userId: null, username, role: input.role ?? 'user', email, displayName, groupIds },
      { groups },
    );
  });
}

/** The old password works until the link is used. */
export function createResetLink(
  principal: Principal,
  name: string,
  input: z.infer<typeof resetLinkInput>,
): Promise<NewLink> {
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'admin');
    await lockUsers(tx);
    const { id, username, role, active } = await requireResettableUser(tx, giver, name, input);
    if (!active) throw new Problem('CONFLICT', 'This user is disabled. Enable them first.');
    return insertLink(tx, giver, { userId: id, username, role });
  });
}
