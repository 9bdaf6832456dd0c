import type { z } from 'zod';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { formerName, recordAudit } from '@/lib/access/audit/record-audit';
import { requireAdminInPerson } from '@/lib/access/delegation/rules';
import { hasScope, requireScope, type Principal } from '@/lib/access/rights/principal';
import { requireRole } from '@/lib/access/rights/require-role';
import { readStandings } from '@/lib/access/rights/standings';
import { sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, notFound } from '@/lib/platform/errors/problem';
import type { Library as LibraryRow } from '@/lib/platform/generated/client';
import { isUuid } from '@/lib/platform/schemas/fields';
import type { Library, updateLibraryInput } from './library-schemas';
import { presentLibrary, WITH_WORKSPACE_OWNER } from './list-libraries';
import { lockLibraryRows } from './memberships';
import { requireLockedWorkspace } from './workspaces';

async function becomeWorkspace(
  tx: Transaction,
  principal: Principal,
  library: LibraryRow,
  workspaceId: string | undefined,
): Promise<{ workspaceId?: string; workspaceOwnerId?: string }> {
  if (workspaceId === undefined || workspaceId === library.workspaceId) return {};
  const conflict = (message: string): Error => invalidField('workspace_id', message, 'CONFLICT');
  if (library.workspaceId !== null)
    throw conflict("A workspace's id cannot change, since teams know it by that.");
  if (library.shared) throw conflict('A library that is shared with everyone cannot be a workspace.');
  // The others could never again remove the one whose workspace it became.
  if ((await libraryOwners(sqlOf(tx), library.uid)).length > 1)
    throw conflict(
      'This library has other owners, and a workspace belongs to one person for good. It can become one once you are its only owner.',
    );
  if (await requireLockedWorkspace(tx, principal, workspaceId))
    throw conflict('You already have a workspace with this id.');
  return { workspaceId, workspaceOwnerId: principal.user.id };
}

/** An admin may share any library that is not a workspace, but someone else's only in person. Every other change is its owners'. */
export async function updateLibrary(
  principal: Principal,
  uid: string,
  input: z.infer<typeof updateLibraryInput>,
): Promise<Library> {
  requireScope(principal, 'manage');
  const { shared, ...ownersChanges } = input;
  const adminOnly =
    shared !== undefined && Object.keys(ownersChanges).length === 0 && hasScope(principal, 'admin');
  const row = await transact(async (tx) => {
    if (!adminOnly) await requireRole(tx, principal, uid, 'owner');
    else if (isUuid(uid)) await lockLibraryRows(tx, [uid]);
    const before = isUuid(uid) ? await tx.library.findUnique({ where: { uid } }) : null;
    if (!before) throw notFound('library');
    if (shared !== undefined && shared !== before.shared) requireScope(principal, 'admin');
    if (shared && (input.workspace_id ?? before.workspaceId) !== null)
      throw invalidField('shared', 'A workspace cannot be shared.');
    if (shared && !before.shared && !(await libraryOwners(sqlOf(tx), before.uid)).includes(principal.user.id))
      requireAdminInPerson(principal, "Sharing someone else's library with everyone");
    const data = {
      name: input.name,
      description: input.description,
      readersMayConnect: input.readers_may_connect,
      shared,
      ...(await becomeWorkspace(tx, principal, before, input.workspace_id)),
    };
    const after = await tx.library.update({ where: { uid }, data, include: WITH_WORKSPACE_OWNER });
    const details = {
      name: after.name,
      ...formerName(before, after),
      readers_may_connect: input.readers_may_connect,
      shared,
      workspace_id: data.workspaceId,
    };
    await recordAudit(tx, principal, {
      action: 'library_update',
      outcome: 'updated',
      targetId: after.uid,
      ownerId: after.workspaceOwnerId,
      readerIds: await libraryOwners(sqlOf(tx), after.uid),
      details,
    });
    return after;
  });
  const [standing] = await readStandings(principal.user.id, [row.uid]);
  if (!standing) throw notFound('library');
  return presentLibrary(principal, row, standing);
}
