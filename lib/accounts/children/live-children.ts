import { requireCredentialInPath, storedPrincipal } from '@/lib/access/credentials/stored-principal';
import type { CredentialName, Principal } from '@/lib/access/rights/principal';
import { db, type Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { isoOrNull } from '@/lib/platform/schemas/fields';
import type { ChildList } from './child-schemas';

type Root = Pick<CredentialName, 'kind' | 'id'>;

/** The root's secrets that work now, as `rootSecret` holds them. A connection has none of its own. */
async function workingSecrets(tx: Transaction, { kind, id }: Root, now: Date): Promise<string[]> {
  if (kind === 'token') {
    const where = { tokenId: id, OR: [{ validUntil: null }, { validUntil: { gt: now } }] };
    return (await tx.tokenSecret.findMany({ where })).map(({ hash }) => hash);
  }
  const team = kind === 'team' ? await tx.team.findUnique({ where: { id } }) : null;
  const overlapping = team?.previousUntil && team.previousUntil > now ? team.previousJti : null;
  return [team?.activeJti, overlapping].filter((jti) => typeof jti === 'string');
}

/** A Prisma filter, for counting and listing the children of a root that works. `verifyChild` alone decides whether one is let in. */
export async function liveChildren(
  tx: Transaction,
  root: Root,
  now: Date,
): Promise<Prisma.ChildTokenWhereInput> {
  return {
    rootKind: root.kind,
    rootId: root.id,
    revokedAt: null,
    expiresAt: { gt: now },
    OR: [{ rootSecret: null }, { rootSecret: { in: await workingSecrets(tx, root, now) } }],
  };
}

export async function listChildren(principal: Principal, kind: string, id: string): Promise<ChildList> {
  const root = await requireCredentialInPath(principal, kind, id);
  const subject = await storedPrincipal(root, principal.requestId);
  // A team whose current JWT was ended may still have an earlier one in its overlap.
  const works = typeof subject !== 'string' || subject === 'jwt_ended';
  const rows = works
    ? await db().childToken.findMany({ where: await liveChildren(db(), root, new Date()) })
    : [];
  const data = rows
    .sort((a, b) => (a.path.join() < b.path.join() ? -1 : 1))
    .map((row) => ({
      id: row.id,
      parent_id: row.path.at(-2) ?? null,
      name: row.name,
      scopes: row.scopes,
      allowed_libraries: row.allowedLibraries,
      allowed_tools: row.allowedTools,
      created_at: row.createdAt.toISOString(),
      expires_at: row.expiresAt.toISOString(),
      last_used_at: isoOrNull(row.lastUsedAt),
      client_name: row.lastClientName,
    }));
  return { data, next_cursor: null };
}
