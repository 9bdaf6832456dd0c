import { z } from 'zod';
import { storedPrincipal } from '@/lib/access/credentials/stored-principal';
import { hasScope, rightIn, type Principal } from '@/lib/access/rights/principal';
import { requireRole } from '@/lib/access/rights/require-role';
import { resolveLibraries, VERDICT_REASONS, type Verdict } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import { LOCAL_USER_ID } from '@/lib/access/users/local-user';
import { readGrantingGroups } from '@/lib/knowledge/libraries/memberships';
import { db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import { runtime } from '@/lib/platform/runtime/runtime';
import { isUuid } from '@/lib/platform/schemas/fields';
import { readList, searchablePageQuery, type Page, type RowWindow } from '@/lib/platform/schemas/paging';

export const readerSchema = z.object({
  kind: z.enum(['user', 'token', 'team', 'oauth']),
  id: z.string(),
  name: z.string(),
  username: z.string(),
  writable: z.boolean(),
  reason: z.enum(VERDICT_REASONS),
  groups: z.array(z.string()).describe('The groups that give the user a role here.'),
});
export type Reader = z.infer<typeof readerSchema>;

export const readerListQuery = searchablePageQuery.extend({ kind: readerSchema.shape.kind.optional() });

type Candidate = Omit<Reader, 'writable' | 'reason' | 'groups'> & {
  place: string;
  user_id: string;
  admin: boolean;
};

// This only narrows down whom to ask. Whether each one reads the library is decided by the code that enforces it.
const CANDIDATES = `
  WITH l AS (SELECT * FROM library WHERE uid = $1), u AS (
    SELECT u.* FROM app_user u, l WHERE u.active
      AND (l.shared OR u.role = 'admin' OR u.id IN (SELECT user_id FROM membership WHERE library_uid = $1))
  )
  SELECT * FROM (
    SELECT '0' || id AS place, 'user' AS kind, id, username AS name, username, id AS user_id, role = 'admin' AS admin FROM u WHERE $5 OR id <> $6
    UNION ALL SELECT '1' || t.id, 'team', t.id, t.name, u.username, u.id, false FROM team t JOIN u ON u.id = t.owner_id, l
      WHERE t.active AND u.id = l.workspace_owner_id AND l.workspace_id = ANY (t.workspace_ids)
    UNION ALL SELECT '2' || t.id, 'token', t.id, t.name, u.username, u.id, false FROM token t JOIN u ON u.id = t.user_id
      WHERE t.revoked_at IS NULL AND (t.all_libraries OR $1 = ANY (t.allowed_libraries))
    UNION ALL SELECT '3' || c.id, 'oauth', c.id, c.name, u.username, u.id, false FROM connection c JOIN u ON u.id = c.user_id
      WHERE c.revoked_at IS NULL AND (c.all_libraries OR $1 = ANY (c.allowed_libraries))
  ) candidate WHERE place > $2 AND strpos(lower(name || ' ' || username), lower($3)) > 0
    AND ($7::text IS NULL OR kind = $7) ORDER BY place LIMIT $4`;

async function verdictFor(
  { kind, id, admin }: Candidate,
  uid: string,
  requestId: string,
): Promise<Verdict | undefined> {
  if (kind === 'user') return resolveLibraries({ kind: 'person', admin }, await readStandings(id, [uid]))[0];
  const subject = await storedPrincipal({ kind, id }, requestId);
  if (typeof subject === 'string' || !hasScope(subject, 'read')) return undefined;
  const verdict = subject.verdicts.find((each) => each.uid === uid);
  return verdict && { ...verdict, right: rightIn(subject, uid) };
}

/** Every user and credential that can read the library now. For its managers and owners, and for admins. */
export async function listReaders(
  principal: Principal,
  libraryUid: string,
  query: z.infer<typeof readerListQuery>,
): Promise<Page<Reader>> {
  const uid = libraryUid.toLowerCase();
  if (!hasScope(principal, 'admin')) await requireRole(db(), principal, uid, 'manager');
  else if (!isUuid(uid) || (await db().library.count({ where: { uid } })) === 0) throw notFound('library');

  async function fetch(window: RowWindow): Promise<(Reader & Candidate)[]> {
    const { take, skip } = window;
    const readers = [];
    let after = window.after ?? '';
    while (readers.length < skip + take) {
      const values = [
        uid,
        after,
        query.q ?? '',
        take,
        runtime().settings.openMode,
        LOCAL_USER_ID,
        query.kind,
      ];
      const candidates = await db().$queryRawUnsafe<Candidate[]>(CANDIDATES, ...values);
      const verdicts = await Promise.all(
        candidates.map((each) => verdictFor(each, uid, principal.requestId)),
      );
      const groupsOf = await readGrantingGroups(
        candidates.map(({ user_id }) => user_id),
        [uid],
      );
      for (const [index, candidate] of candidates.entries()) {
        const verdict = verdicts[index];
        if (verdict?.right)
          readers.push({
            ...candidate,
            writable: verdict.right !== 'read',
            reason: verdict.reason,
            groups: candidate.kind === 'team' ? [] : groupsOf(candidate.user_id, uid),
          });
        after = candidate.place;
      }
      if (candidates.length < take) break;
    }
    return readers.slice(skip);
  }
  // There is no count, since it would have to put every candidate through the real check.
  return readList(query, {
    fetch,
    cursorOf: (reader) => reader.place,
    present: (reader) => readerSchema.parse(reader),
  });
}
