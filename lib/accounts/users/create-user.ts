import type { z } from 'zod';
import { aboutUser, recordAudit, type Actor } from '@/lib/access/audit/record-audit';
import { handOut } from '@/lib/access/delegation/hand-out';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { findUser } from '@/lib/access/users/find-user';
import { hashPassword } from '@/lib/accounts/passwords/hash-password';
import { lockName, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField } from '@/lib/platform/errors/problem';
import type { Prisma, User as UserRow } from '@/lib/platform/generated/client';
import { presentUser, type createUserInput, type User } from './user-schemas';

/** Every change to users holds this, so that two changes cannot each leave the other as the last admin. */
export function lockUsers(tx: Transaction): Promise<void> {
  return lockName(tx, 'users');
}

export async function requireFreeUsername(tx: Transaction, name: string): Promise<void> {
  if (await findUser(tx, name)) throw invalidField('username', 'That username is taken.', 'CONFLICT');
}

export async function insertUser(
  tx: Transaction,
  actorFor: (user: UserRow) => Actor,
  data: Prisma.UserCreateInput,
): Promise<UserRow> {
  await lockUsers(tx);
  await requireFreeUsername(tx, data.username);
  const user = await tx.user.create({ data });
  await tx.invitation.deleteMany({ where: { username: user.username, userId: null } });
  // A setup link left in an old log must not make a second admin.
  if (user.role === 'admin') await tx.setupLink.deleteMany();
  await recordAudit(tx, actorFor(user), {
    action: 'user_create',
    outcome: 'created',
    ...aboutUser(user, { role: user.role }),
  });
  return user;
}

export async function createUser(
  principal: Principal,
  input: z.infer<typeof createUserInput>,
): Promise<User> {
  requireScope(principal, 'admin');
  const data = {
    username: input.username,
    displayName: input.display_name,
    email: input.email,
    role: input.role ?? 'user',
    passwordHash: await hashPassword(input.password),
  };
  return handOut(principal, async (tx, giver) => {
    requireScope(giver, 'admin');
    if (data.role === 'admin') requireAdminInPerson(giver, 'Making an admin');
    return presentUser(await insertUser(tx, () => giver, data));
  });
}
