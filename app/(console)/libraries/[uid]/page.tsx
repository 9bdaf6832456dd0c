import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { LibraryDetail } from '@/components/libraries/library-detail';
import { toolBarrier } from '@/lib/access/rights/principal';
import { mayRescue } from '@/lib/access/rights/require-role';
import { itemListQuery } from '@/lib/knowledge/items/item-schemas';
import { listItems } from '@/lib/knowledge/items/list-items';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';
import { getLibrary } from '@/lib/knowledge/libraries/list-libraries';
import { db } from '@/lib/platform/db/transaction';

export const metadata: Metadata = { title: 'Library' };

export default consolePage(['read', 'manage'], async ({ principal, call, param, query }) => {
  const library = await getLibrary(principal, param('uid'));
  const listable = principal.libraries.includes(library.uid) && !toolBarrier(principal, 'list_items');
  const items = listable
    ? await firstView(query, itemListQuery, (asked) =>
        listItems(principal, call, { ...asked, library_uid: library.uid, kind: 'document' }),
      )
    : undefined;
  const mergeTargets = await listLibraryOptions(
    principal,
    ({ uid, role }) => role === 'owner' && uid !== library.uid,
  );
  return (
    <LibraryDetail
      initial={library}
      listable={listable}
      items={items}
      mergeTargets={mergeTargets}
      rescuable={await mayRescue(db(), principal, library.uid)}
    />
  );
});
