import { operatorPrincipal } from '@/lib/access/rights/operator';
import { findUser } from '@/lib/access/users/find-user';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { transact } from '@/lib/platform/db/transaction';
import { insertUser, lockUsers } from './create-user';

export async function ensureLocalUser(): Promise<void> {
  await transact(async (tx) => {
    await lockUsers(tx);
    if (await tx.user.findUnique({ where: { id: LOCAL_USER_ID } })) return;
    await insertUser(tx, () => operatorPrincipal(), {
      id: LOCAL_USER_ID,
      username: (await findUser(tx, 'local')) ? '(local)' : 'local',
    });
  });
}
