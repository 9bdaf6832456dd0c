import { z } from 'zod';
import type { AuditOutcome } from '@/lib/access/audit/actions';
import { recordAudit } from '@/lib/access/audit/record-audit';
import { operatorPrincipal } from '@/lib/access/rights/operator';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { currentJti, overlappingJti } from '@/lib/access/state/rules';
import { countRows, raw, sql, type Sql } from '@/lib/platform/db/sql-list';
import { databaseTime, db, lockName, transact, type Transaction } from '@/lib/platform/db/transaction';
import { notFound } from '@/lib/platform/errors/problem';
import type { SigningKey as SigningKeyRow } from '@/lib/platform/generated/client';
import { isoOrNull, isUuid, timestamp } from '@/lib/platform/schemas/fields';
import { numberCursor, readList, type Page, type NumberedPageQuery } from '@/lib/platform/schemas/paging';
import { generateSealedKey, openSigningKey } from './key-material';

export const signingKeySchema = z.object({
  kid: z.string(),
  status: z.enum(['signing', 'verifying', 'retired']),
  team_count: z.int().describe('Teams with a working JWT from this key, which retiring it would cut off.'),
  created_at: timestamp,
  retired_at: timestamp.nullable(),
});
export type SigningKey = z.infer<typeof signingKeySchema>;

const LOCK = 'signing-keys';

const newestKey = (tx: Transaction): Promise<SigningKeyRow | null> =>
  tx.signingKey.findFirst({ where: { retiredAt: null }, orderBy: { seq: 'desc' } });

/** Whether the team `t` has a working JWT that this key signed. */
export function isSignedBy(kid: string): Sql {
  return sql`(t.active_kid = ${kid}::uuid AND ${raw(currentJti('t'))} IS NOT NULL) OR (t.previous_kid = ${kid}::uuid AND ${raw(overlappingJti('t'))} IS NOT NULL)`;
}

async function present(row: SigningKeyRow, signingKid: string | undefined): Promise<SigningKey> {
  return {
    kid: row.kid,
    status: row.retiredAt ? 'retired' : row.kid === signingKid ? 'signing' : 'verifying',
    team_count: row.retiredAt ? 0 : await countRows('team', isSignedBy(row.kid)),
    created_at: row.createdAt.toISOString(),
    retired_at: isoOrNull(row.retiredAt),
  };
}

async function addKey(
  tx: Transaction,
  principal: Principal,
  outcome: AuditOutcome<'signing_key_rotate'>,
): Promise<SigningKeyRow> {
  const row = await tx.signingKey.create({ data: { sealedSecret: generateSealedKey() } });
  await recordAudit(tx, principal, {
    action: 'signing_key_rotate',
    outcome,
    targetId: row.kid,
    ownerId: null,
  });
  return row;
}

export async function ensureSigningKey(): Promise<void> {
  await transact(async (tx) => {
    await lockName(tx, LOCK);
    if (!(await newestKey(tx))) await addKey(tx, operatorPrincipal(), 'created');
  });
}

export async function currentSigningKey(tx: Transaction): Promise<{ kid: string; key: CryptoKey }> {
  const row = await newestKey(tx);
  if (!row) throw new Error('There is no signing key.');
  return { kid: row.kid, key: await openSigningKey(row.sealedSecret) };
}

export async function listSigningKeys(
  principal: Principal,
  query: NumberedPageQuery,
): Promise<Page<SigningKey>> {
  requireScope(principal, 'admin');
  const signing = await newestKey(db());
  const page = await readList(query, {
    fetch: ({ after, ...window }) =>
      db().signingKey.findMany({
        where: { seq: { lt: numberCursor(after) } },
        orderBy: { seq: 'desc' },
        ...window,
      }),
    count: () => db().signingKey.count(),
    cursorOf: (row) => String(row.seq),
    present: (row) => row,
  });
  return { ...page, data: await Promise.all(page.data.map((row) => present(row, signing?.kid))) };
}

/** Adds a key that signs from now on. JWTs from older keys keep working. */
export async function rotateSigningKey(principal: Principal): Promise<SigningKey> {
  requireScope(principal, 'admin');
  const row = await transact(async (tx) => {
    await lockName(tx, LOCK);
    return addKey(tx, principal, 'rotated');
  });
  return present(row, row.kid);
}

export async function retireSigningKey(principal: Principal, kid: string): Promise<SigningKey> {
  requireScope(principal, 'admin');
  const row = await transact(async (tx) => {
    await lockName(tx, LOCK);
    const key = isUuid(kid) ? await tx.signingKey.findUnique({ where: { kid } }) : null;
    if (!key) throw notFound('signing key');
    if (key.retiredAt) return key;
    const retired = await tx.signingKey.update({
      where: { kid },
      data: { retiredAt: await databaseTime(tx) },
    });
    // A leaked key can be retired at once, even the last: a new one takes its place.
    if (!(await newestKey(tx))) await addKey(tx, principal, 'created');
    await recordAudit(tx, principal, {
      action: 'signing_key_retire',
      outcome: 'retired',
      targetId: key.kid,
      ownerId: null,
    });
    return retired;
  });
  return present(row, undefined);
}
