import { z } from 'zod';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { issuerStands } from '@/lib/access/state/links';
import { lockUsers } from '@/lib/accounts/users/create-user';
import { databaseTime, db, transact } from '@/lib/platform/db/transaction';
import { Problem } from '@/lib/platform/errors/problem';
import { isUuid } from '@/lib/platform/schemas/fields';
import {
  containing,
  readList,
  readSort,
  searchablePageQuery,
  sortField,
  uuidCursor,
  type Page,
} from '@/lib/platform/schemas/paging';
import type { Invitation } from './invitation-schemas';

export const invitationListQuery = searchablePageQuery.extend({
  status: z.enum(['open', 'expired']).optional(),
  sort: sortField('name', 'expires'),
});

/** The invitations and reset links that have not been used, newest first. */
export async function listInvitations(
  principal: Principal,
  query: z.infer<typeof invitationListQuery>,
): Promise<Page<Invitation>> {
  requireScope(principal, 'admin');
  const { q, status } = query;
  const now = await databaseTime(db());
  const where = {
    ...(await issuerStands(db())),
    username: q ? containing(q) : undefined,
    expiresAt: status && (status === 'open' ? { gt: now } : { lte: now }),
  };
  const [by, direction] = query.sort ? readSort(query.sort) : [];
  const orders = { name: { username: direction }, expires: { expiresAt: direction } };
  const groups = await db().group.findMany({ orderBy: { nameKey: 'asc' } });
  return readList(query, {
    fetch: ({ after, ...window }) =>
      db().invitation.findMany({
        where: { ...where, id: { lt: uuidCursor(after) } },
        orderBy: [...(by ? [orders[by]] : []), { id: 'desc' }],
        include: { issuerUser: true, user: true },
        ...window,
      }),
    count: () => db().invitation.count({ where }),
    cursorOf: (row) => row.id,
    present: (row): Invitation => ({
      id: row.id,
      kind: row.userId ? 'reset' : 'invitation',
      status: row.expiresAt > now ? 'open' : 'expired',
      username: row.user?.username ?? row.username,
      role: row.role,
      groups: groups.filter(({ id }) => row.groupIds.includes(id)).map(({ name }) => name),
      invited_by: row.issuerUser?.username ?? null,
      created_at: row.createdAt.toISOString(),
      expires_at: row.expiresAt.toISOString(),
    }),
  });
}

export function revokeInvitation(principal: Principal, id: string): Promise<void> {
  requireScope(principal, 'admin');
  return transact(async (tx) => {
    await lockUsers(tx);
    const link = isUuid(id) && (await tx.invitation.findUnique({ where: { id } }));
    if (!link || (await tx.invitation.deleteMany({ where: { id } })).count === 0)
      throw new Problem('NOT_FOUND', 'No such link is open. It may have been used, replaced or revoked.');
    await recordAudit(tx, principal, {
      action: 'invitation_revoke',
      outcome: 'revoked',
      targetId: link.id,
      ownerId: link.userId,
      details: { name: link.username },
    });
  });
}
