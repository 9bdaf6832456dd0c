import { requireCredentialInPath, storedPrincipal } from '@/lib/access/credentials/stored-principal';
import type { CredentialName, Principal } from '@/lib/access/rights/principal';
import { currentJti, overlappingJti, passes, tokenRules } from '@/lib/access/state/rules';
import { databaseTime, db, type Transaction } from '@/lib/platform/db/transaction';
import type { Prisma } from '@/lib/platform/generated/client';
import { isoOrNull } from '@/lib/platform/schemas/fields';
import type { ChildList } from './child-schemas';

type Root = Pick<CredentialName, 'kind' | 'id'>;

/** The root's secrets that work now, as `rootSecret` holds them. A connection has none of its own. */
async function workingSecrets(tx: Transaction, { kind, id }: Root): Promise<string[]> {
  if (kind !== 'token' && kind !== 'team') return [];
  const text =
    kind === 'token'
      ? `SELECT s.hash AS secret FROM token_secret s JOIN token t ON t.id = s.token_id WHERE t.id = $1::uuid AND ${passes(tokenRules('t', 's'))}`
      : `SELECT jti::text AS secret FROM team t, unnest(ARRAY[${currentJti('t')}, ${overlappingJti('t')}]) jti WHERE t.id = $1::uuid AND jti IS NOT NULL`;
  return (await tx.$queryRawUnsafe<{ secret: string }[]>(text, id)).map(({ secret }) => secret);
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
    OR: [{ rootSecret: null }, { rootSecret: { in: await workingSecrets(tx, root) } }],
  };
}

export async function listChildren(principal: Principal, kind: string, id: string): Promise<ChildList> {
  const root = await requireCredentialInPath(principal, kind, id);
  const subject = await storedPrincipal(root, principal.requestId);
  // A team whose current JWT was ended may still have an earlier one in its overlap.
  const works = typeof subject !== 'string' || subject === 'jwt_ended';
  const rows = works
    ? await db().childToken.findMany({ where: await liveChildren(db(), root, await databaseTime(db())) })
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
