import { z } from 'zod';
import { liveOwnerOf } from '@/lib/access/exposure/live-secrets';
import type { Exposure } from '@/lib/access/exposure/refuse-secrets';
import {
  ownedBy,
  requireOwnersInReach,
  requireOwnersToList,
  type Owners,
} from '@/lib/access/rights/ownership';
import { requireSignedIn, type Principal } from '@/lib/access/rights/principal';
import { databaseTime, db } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import type { Notice } from '@/lib/platform/generated/client';
import { isUuid, timestamp } from '@/lib/platform/schemas/fields';
import { RETENTION_DAYS } from './record-calls';

const noticeSchema = z.object({
  id: z.string().describe('`DELETE /api/v1/notices/{id}` dismisses it.'),
  at: timestamp,
  username: z.string().nullable().describe("Whose credential it is. Null for one of the server's settings."),
  credential: z.object({ kind: z.string(), id: z.string(), name: z.string() }),
});

export const exposedSecretSchema = noticeSchema.extend({
  sent_by: z.string(),
  sent_in: z.enum(['memory', 'document']),
});

export const changedTokenSchema = noticeSchema.extend({
  kept_manage: z
    .boolean()
    .describe('True if it lost its libraries and tools, and false if it got `ingest` in place of `manage`.'),
});

/** The newest first. */
async function readNotices(owners: Owners, kind: string): Promise<(Notice & { username: string | null })[]> {
  const rows = await db().notice.findMany({
    where: { kind, ...ownedBy('userId', owners) },
    orderBy: [{ at: 'desc' }, { id: 'asc' }],
  });
  const users = await db().user.findMany({
    where: { id: { in: rows.flatMap(({ userId }) => userId ?? []) } },
  });
  const names = new Map(users.map(({ id, username }) => [id, username]));
  return rows.map((row) => ({ ...row, username: names.get(row.userId ?? '') ?? null }));
}

/** The secrets that someone tried to store in a library, for as long as they still work. */
export async function listExposedSecrets(
  principal: Principal,
  all: boolean | undefined,
): Promise<z.infer<typeof exposedSecretSchema>[]> {
  const rows = await readNotices(requireOwnersToList(principal, all), 'secret_exposed');
  const listed = await Promise.all(
    rows.map(async ({ id, at, username, details }) => {
      const { secret, credential, sender, sentIn } = details as unknown as Exposure;
      return (await liveOwnerOf(secret))
        ? [{ id, at: at.toISOString(), username, credential, sent_by: sender, sent_in: sentIn }]
        : [];
    }),
  );
  return listed.flat();
}

/** A notice is kept for as long as its secret works. */
export async function pruneExposures(): Promise<void> {
  const at = { lt: await databaseTime(db(), -RETENTION_DAYS * 86_400) };
  for (const { id, details } of await db().notice.findMany({ where: { kind: 'secret_exposed', at } }))
    if (!(await liveOwnerOf((details as unknown as Exposure).secret)))
      await db().notice.deleteMany({ where: { id } });
}

/** The tokens that an upgrade changed, until they are revoked. */
export async function listChangedTokens(
  principal: Principal,
  all: boolean | undefined,
): Promise<z.infer<typeof changedTokenSchema>[]> {
  const rows = await readNotices(requireOwnersToList(principal, all), 'token_changed');
  const tokens = await db().token.findMany({
    where: { id: { in: rows.map(({ subject }) => subject) }, revokedAt: null },
  });
  const names = new Map(tokens.map(({ id, name }) => [id, name]));
  return rows.flatMap(({ id, at, username, subject, details }) => {
    const name = names.get(subject);
    if (name === undefined) return [];
    const { keptManage } = details as { keptManage: boolean };
    return [
      {
        id,
        at: at.toISOString(),
        username,
        credential: { kind: 'token', id: subject, name },
        kept_manage: keptManage,
      },
    ];
  });
}

/** Only a person may, or whoever has a leaked token could hide the news of it. */
export async function dismissNotice(principal: Principal, id: string): Promise<void> {
  requireSignedIn(principal);
  const where = { id, ...ownedBy('userId', requireOwnersInReach(principal)) };
  if (!isUuid(id) || (await db().notice.deleteMany({ where })).count === 0) throw notFound('notice');
}
