import { hasScope, type Principal } from '@/lib/access/rights/principal';
import { mayConnect, type Standing } from '@/lib/access/rights/resolve-libraries';
import { readStandings } from '@/lib/access/rights/standings';
import { db } from '@/lib/platform/db/transaction';
import type { Library } from './library-schemas';

export type LibraryOption = Pick<Library, 'uid' | 'name' | 'workspace_id' | 'item_count'>;

/** For a picker: by default, every library that the user may put in a token or a connection. */
export async function listLibraryOptions(
  principal: Principal,
  offered: (standing: Standing) => boolean = mayConnect,
): Promise<LibraryOption[]> {
  if (!hasScope(principal, 'manage')) return [];
  const uids = (await readStandings(principal.user.id)).filter(offered).map(({ uid }) => uid);
  const rows = await db().library.findMany({ where: { uid: { in: uids } }, orderBy: { name: 'asc' } });
  return rows.map((row) => ({
    uid: row.uid,
    name: row.name,
    workspace_id: row.workspaceId,
    item_count: row.itemCount,
  }));
}
