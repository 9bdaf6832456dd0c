import { hasNoActiveOwner } from '@/lib/access/users/disabled';
import type { Transaction } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { isUuid } from '@/lib/platform/schemas/fields';
import { hasScope, requireScope, type Principal } from './principal';
import { LIBRARY_ROLES, type LibraryRole } from './resolve-libraries';

/**
 * Authorises a `manage` operation by the user's own role, and gives that role. The library's row stays
 * locked, so the role cannot be taken away before the transaction ends.
 */
export async function requireRole(
  tx: Transaction,
  principal: Principal,
  uid: string,
  least: LibraryRole,
): Promise<LibraryRole> {
  requireScope(principal, 'manage');
  if (!isUuid(uid)) throw notFound('library');
  const userId = principal.user.id;
  // Only a member's request takes the lock, so a stranger can neither hold it nor time it.
  await tx.$executeRaw`SELECT FROM library l JOIN membership m ON m.library_uid = l.uid
    WHERE l.uid = ${uid}::uuid AND m.user_id = ${userId}::uuid FOR NO KEY UPDATE OF l`;
  const library = await tx.library.findUnique({
    where: { uid },
    select: { shared: true, members: { where: { userId } } },
  });
  const role = library?.members[0]?.role;
  if (!library || !(role || library.shared || principal.libraries.includes(uid.toLowerCase())))
    throw notFound('library');
  if (!role || LIBRARY_ROLES.indexOf(role) < LIBRARY_ROLES.indexOf(least)) {
    throw refuse('role_too_low', { detail: `This needs the ${least} role in the library.` });
  }
  return role;
}

/** A signed-in admin stands in for the owners of a library that has no active one. */
export async function mayRescue(tx: Transaction, principal: Principal, uid: string): Promise<boolean> {
  if (!principal.signedIn || !hasScope(principal, 'admin') || !isUuid(uid)) return false;
  const isOwnerless = async (): Promise<boolean> =>
    (await tx.$executeRawUnsafe(
      `SELECT FROM library WHERE uid = $1::uuid AND ${hasNoActiveOwner('uid')}`,
      uid,
    )) > 0;
  if (!(await isOwnerless())) return false;
  await tx.$executeRaw`SELECT FROM library WHERE uid = ${uid}::uuid FOR NO KEY UPDATE`;
  return isOwnerless();
}

/** As `requireRole`, for naming an owner and for deleting. */
export async function requireRoleOrRescue(
  tx: Transaction,
  principal: Principal,
  uid: string,
  least: LibraryRole,
): Promise<LibraryRole> {
  return (await mayRescue(tx, principal, uid)) ? 'owner' : requireRole(tx, principal, uid, least);
}
