import type { Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import type { Prisma, User } from '@/lib/platform/generated/client';
import { runtime } from '@/lib/platform/runtime/runtime';

/** How many admins are active, and how many of those have a way to sign in. */
async function countAdmins(tx: Transaction): Promise<[active: number, able: number]> {
  const where = { role: 'admin' as const, active: true };
  const ways: Prisma.UserWhereInput[] = [{ passwordHash: { not: null } }];
  if (runtime().settings.sso) ways.push({ ssoIdentities: { some: {} } });
  return [await tx.user.count({ where }), await tx.user.count({ where: { ...where, OR: ways } })];
}

/** Makes a change to a user, unless it would leave nobody to run the server. The caller holds `lockUsers`. */
export async function keepingAnAdmin<T>(tx: Transaction, user: User, change: () => Promise<T>): Promise<T> {
  if (user.role !== 'admin' || !user.active) return change();
  const [, ableBefore] = await countAdmins(tx);
  const result = await change();
  const [active, able] = await countAdmins(tx);
  if (active === 0)
    throw new Problem('CONFLICT', 'This is the last active admin. Make another user an admin first.');
  if (able === 0 && ableBefore > 0)
    throw new Problem(
      'CONFLICT',
      'This is the last active admin who can sign in. First give another admin a password, or have one use single sign-on.',
    );
  return result;
}
