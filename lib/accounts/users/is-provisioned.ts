import type { Transaction } from '@/lib/platform/db/transaction';
import { runtime } from '@/lib/platform/runtime/runtime';
import { idsAmong } from './aliases';

/** Whether SCIM is on and knows the account, as its own or by its id at the provider, and so can activate it again. */
export async function isProvisioned(tx: Transaction, userId: string): Promise<boolean> {
  if (!runtime().settings.scimToken) return false;
  const identities = await tx.ssoIdentity.findMany({ where: { userId } });
  const ids = idsAmong(identities.flatMap(({ aliases }) => aliases));
  return (
    (await tx.scimUser.count({
      where: { deleted: false, OR: [{ userId }, { aliases: { hasSome: ids } }] },
    })) > 0
  );
}
