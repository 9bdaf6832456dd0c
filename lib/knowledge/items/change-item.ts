import type { Principal } from '@/lib/access/rights/principal';
import { resolvedRights, type Rights } from '@/lib/access/rights/publishing';
import { changeLibraries, type Query } from '@/lib/platform/db/library-scope';
import { notFound } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import { lockForWriting } from './content-locks';
import type { ItemRow } from './item-schemas';
import { deleteChunks, type Tally } from './write-chunks';

function requireRightToChange(
  principal: Principal,
  rights: Rights,
  item: Pick<ItemRow, 'library_uid' | 'author_id'>,
): void {
  const right = rights.rightIn(item.library_uid);
  if (right === 'change' || (right === 'add' && item.author_id === principal.user.id)) return;
  throw refuse('role_too_low', {
    detail:
      right === 'add'
        ? 'Only its author or a manager of the library may change this.'
        : 'You may only read this library.',
  });
}

export type ItemFinder = (query: Query) => Promise<ItemRow | undefined>;

/** Finds an item, checks the right to change it, and holds its lock for the work. */
export function changeItem<T>(
  principal: Principal,
  noun: string,
  find: ItemFinder,
  work: (query: Query, item: ItemRow) => Promise<T>,
  rights: Rights = resolvedRights(principal),
): Promise<T> {
  async function requireChangeable(query: Query): Promise<ItemRow> {
    const item = await find(query);
    if (!item) throw notFound(noun);
    requireRightToChange(principal, rights, item);
    return item;
  }

  return changeLibraries(rights.libraries, async (query) => {
    let item = await requireChangeable(query);
    while (true) {
      const locked = item;
      lockForWriting(query, locked.library_uid, `item:${locked.source_key}`);
      // While we wait for the lock the item may be replaced, deleted or merged away, so it is read again.
      item = await requireChangeable(query);
      if (item.source_key === locked.source_key && item.library_uid === locked.library_uid)
        return work(query, item);
    }
  });
}

export async function removeItem(query: Query, item: ItemRow, tally: Tally): Promise<void> {
  await deleteChunks(query, item.uid, tally);
  await query('DELETE FROM item WHERE uid = $1', [item.uid]);
  tally.items--;
}
