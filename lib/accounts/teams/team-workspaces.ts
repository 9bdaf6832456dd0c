import { z } from 'zod';
import type { Principal } from '@/lib/access/rights/principal';
import type { Standing } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import { db } from '@/lib/platform/db/transaction';
import type { Library } from '@/lib/platform/generated/client';
import { requireTeam } from './list-teams';

const obstacle = z.enum(['no_workspace_id', 'shared', 'not_owner']);

export const attachableWorkspacesSchema = z.object({
  data: z.array(z.object({ workspace_id: z.string(), name: z.string() })),
  next_cursor: z.null(),
  other_libraries: z
    .array(z.object({ uid: z.string(), name: z.string(), obstacle }))
    .describe("The owner's other libraries, and what keeps each from being attached."),
});
export type AttachableWorkspaces = z.infer<typeof attachableWorkspacesSchema>;

function obstacleOf(library: Library, role: Standing['role'] | undefined): z.infer<typeof obstacle> {
  if (library.shared) return 'shared';
  return role === 'owner' && library.workspaceId === null ? 'no_workspace_id' : 'not_owner';
}

/** The workspaces that the team could reach: its owner's, who may not be the caller. */
export async function listAttachableWorkspaces(
  principal: Principal,
  teamId: string,
): Promise<AttachableWorkspaces> {
  const { ownerId } = await requireTeam(principal, teamId);
  const roles = new Map((await readStandings(ownerId)).map(({ uid, role }) => [uid, role]));
  const rows = await db().library.findMany({
    where: { OR: [{ workspaceOwnerId: ownerId }, { uid: { in: [...roles.keys()] } }] },
    orderBy: { name: 'asc' },
  });
  return {
    data: rows
      .filter((row) => row.workspaceOwnerId === ownerId)
      .map((row) => ({ workspace_id: row.workspaceId ?? '', name: row.name })),
    next_cursor: null,
    other_libraries: rows
      .filter((row) => row.workspaceOwnerId !== ownerId)
      .map((row) => ({ uid: row.uid, name: row.name, obstacle: obstacleOf(row, roles.get(row.uid)) })),
  };
}
