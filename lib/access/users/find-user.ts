import type { Transaction } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import type { User } from '@/lib/platform/generated/client';
import { runtime } from '@/lib/platform/runtime/runtime';
import { LOCAL_USER_ID } from './local-user';
import { normaliseUsername } from './username-rule';

export function findUser(tx: Transaction, name: string): Promise<User | null> {
  return tx.user.findUnique({ where: { username: normaliseUsername(name) } });
}

const noSuchUser = (): Problem =>
  new Problem('NOT_FOUND', 'No such user. Check the username.', { errors: { username: ['No such user.'] } });

/** For taking things from a user. Open mode's user can still be relieved of them once that mode is off. */
export async function requireHolder(tx: Transaction, name: string): Promise<User> {
  const user = await findUser(tx, name);
  if (!user) throw noSuchUser();
  return user;
}

export async function requireUser(tx: Transaction, name: string): Promise<User> {
  const user = await requireHolder(tx, name);
  if (user.id === LOCAL_USER_ID && !runtime().settings.openMode) throw noSuchUser();
  return user;
}
