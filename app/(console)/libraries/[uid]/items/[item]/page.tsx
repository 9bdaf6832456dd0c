import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { ItemDetail } from '@/components/libraries/item-detail';
import { listChunks, pageOfChunk } from '@/lib/knowledge/items/get-chunk';
import { getItem } from '@/lib/knowledge/items/list-items';
import { getLibrary } from '@/lib/knowledge/libraries/list-libraries';
import { numberedPageQuery } from '@/lib/platform/schemas/paging';

export const metadata: Metadata = { title: 'Item' };

export default consolePage('read', async ({ principal, call, param, query }) => {
  const item = await getItem(principal, call, param('item'));
  const linkedPage = query.passage ? await pageOfChunk(principal, item.uid, query.passage) : undefined;
  const passages = await firstView(query, numberedPageQuery, ({ page }) =>
    listChunks(principal, call, item.uid, { page: query.page ? page : (linkedPage ?? 1) }),
  );
  return (
    <ItemDetail
      initial={item}
      library={await getLibrary(principal, item.library_uid)}
      passages={passages}
      linkedPage={linkedPage}
      linked={query.passage}
    />
  );
});
