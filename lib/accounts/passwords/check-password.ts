import type { User } from '@/lib/db/generated/client';
import { db } from '@/lib/db/transaction';
import { findUser } from '@/lib/users/find-user';
import { inAddressTurn, verifyPassword } from '@/lib/users/passwords';
import { normaliseUsername } from '@/lib/users/user-schemas';
import { throttled } from './throttle';

/** Gives the user, or undefined alike for an unknown user, a disabled one and a wrong password. */
export function checkPassword(
  username: string,
  password: string,
  address: string,
): Promise<User | undefined> {
  return inAddressTurn(address, () =>
    throttled(address, normaliseUsername(username), async () => {
      const user = await findUser(db(), username);
      return (await verifyPassword(user?.passwordHash, password)) && user?.active ? user : undefined;
    }),
  );
}
