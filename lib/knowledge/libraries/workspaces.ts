import type { z } from 'zod';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { formerName, recordAudit } from '@/lib/access/audit/record-audit';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { db, lockNameOrRetry, sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, notFound } from '@/lib/platform/errors/problem';
import type { Library } from '@/lib/platform/generated/client';
import { insertLibrary } from './create-library';
import { removeLibrary } from './delete-library';
import {
  presentWorkspace,
  type createWorkspaceInput,
  type updateWorkspaceInput,
  type Workspace,
} from './workspace-schemas';

/** A workspace id is unique per owner, so another user's workspace is never even looked at. */
function requireOwnWorkspace(
  tx: Transaction,
  principal: Principal,
  workspaceId: string,
): Promise<Library | null> {
  requireScope(principal, 'manage');
  return tx.library.findFirst({ where: { workspaceOwnerId: principal.user.id, workspaceId } });
}

export async function requireLockedWorkspace(
  tx: Transaction,
  principal: Principal,
  workspaceId: string,
): Promise<Library | null> {
  await lockNameOrRetry(tx, `workspace:${principal.user.id}:${workspaceId}`);
  return requireOwnWorkspace(tx, principal, workspaceId);
}

function requireSameType(library: Library, type: string | null | undefined): void {
  if (type == null || type === library.libraryType) return;
  throw invalidField(
    'library_type',
    `This workspace is of type "${library.libraryType}", which cannot change.`,
    'CONFLICT',
  );
}

export function createWorkspace(
  principal: Principal,
  input: z.infer<typeof createWorkspaceInput>,
): Promise<{ workspace: Workspace; created: boolean }> {
  return transact(async (tx) => {
    const existing = await requireLockedWorkspace(tx, principal, input.workspace_id);
    if (existing) requireSameType(existing, input.library_type);
    return {
      workspace: presentWorkspace(existing ?? (await insertLibrary(tx, principal, input))),
      created: !existing,
    };
  });
}

export async function listWorkspaces(principal: Principal): Promise<Workspace[]> {
  requireScope(principal, 'manage');
  return (
    await db().library.findMany({ where: { workspaceOwnerId: principal.user.id }, orderBy: { uid: 'asc' } })
  ).map(presentWorkspace);
}

export async function getWorkspace(principal: Principal, workspaceId: string): Promise<Workspace> {
  const library = await requireOwnWorkspace(db(), principal, workspaceId);
  if (!library) throw notFound('workspace');
  return presentWorkspace(library);
}

export function updateWorkspace(
  principal: Principal,
  workspaceId: string,
  input: z.infer<typeof updateWorkspaceInput>,
): Promise<Workspace> {
  return transact(async (tx) => {
    const library = await requireLockedWorkspace(tx, principal, workspaceId);
    if (library) requireSameType(library, input.library_type);
    const data = { name: input.name ?? library?.name, description: input.description ?? undefined };
    const [updated] = library
      ? await tx.library.updateManyAndReturn({ where: { uid: library.uid }, data })
      : [];
    if (!updated) throw notFound('workspace');
    if (updated.name !== library?.name || updated.description !== library.description)
      await recordAudit(tx, principal, {
        action: 'library_update',
        outcome: 'updated',
        targetId: updated.uid,
        ownerId: updated.workspaceOwnerId,
        readerIds: await libraryOwners(sqlOf(tx), updated.uid),
        details: { name: updated.name, ...formerName(library ?? updated, updated) },
      });
    return presentWorkspace(updated);
  });
}

export async function deleteWorkspace(principal: Principal, workspaceId: string): Promise<void> {
  await transact(async (tx) => {
    const library = await requireLockedWorkspace(tx, principal, workspaceId);
    if (library) await removeLibrary(tx, principal, library);
  });
}
