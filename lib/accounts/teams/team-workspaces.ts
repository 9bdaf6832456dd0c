import { z } from 'zod';
import type { Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { requireTeam } from './list-teams';

export const attachableWorkspacesSchema = z.object({
  data: z.array(z.object({ workspace_id: z.string(), name: z.string() })),
  next_cursor: z.null(),
});

/** The workspaces that the team could reach: its owner's, who may not be the caller. */
export async function listAttachableWorkspaces(
  principal: Principal,
  teamId: string,
): Promise<z.infer<typeof attachableWorkspacesSchema>> {
  const { ownerId } = await requireTeam(principal, teamId);
  const rows = await db().library.findMany({
    where: { workspaceOwnerId: ownerId },
    orderBy: { name: 'asc' },
    select: { workspaceId: true, name: true },
  });
  return {
    data: rows.map((row) => ({ workspace_id: row.workspaceId ?? '', name: row.name })),
    next_cursor: null,
  };
}
