import type { RunSql } from '@/lib/platform/db/transaction';

/** For an audit entry's `readerIds`. Ask before the change, which may remove an owner or the library itself. */
export async function libraryOwners(run: RunSql, ...uids: string[]): Promise<string[]> {
  const owners = await run<{ user_id: string }>(
    `SELECT DISTINCT user_id FROM membership WHERE library_uid = ANY ($1::uuid[]) AND role = 'owner'`,
    [uids],
  );
  return owners.map((owner) => owner.user_id);
}
