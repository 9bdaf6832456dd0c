import { verifyAgain } from '@/lib/access/credentials/authenticate';
import type { Principal } from '@/lib/access/rights/principal';
import { lockName, transact, type Transaction } from '@/lib/platform/db/transaction';

declare const CHECKED_UNDER_LOCK: unique symbol;

/** A principal as it stands inside `handOut`. The rules take nothing else, so they cannot be asked about a stale one. */
export type Giver = Principal & { readonly [CHECKED_UNDER_LOCK]: true };

/** Whatever issues a credential with a user's authority, and whatever ends one of that user's, takes turns on this. */
export function lockCredentialsOf(tx: Transaction, userId: string): Promise<void> {
  return lockName(tx, `credentials:${userId}`);
}

/**
 * The transaction in which every credential is issued, edited or rotated. The caller is verified again under the lock,
 * so a request that was under way when its credential was revoked cannot leave something behind that the clean-up missed.
 */
export function handOut<T>(
  principal: Principal,
  work: (tx: Transaction, giver: Giver) => Promise<T>,
): Promise<T> {
  return transact(async (tx) => {
    await lockCredentialsOf(tx, principal.user.id);
    return work(tx, (await verifyAgain(principal)) as Giver);
  });
}
