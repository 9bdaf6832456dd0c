import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { SearchPage } from '@/components/search/search-page';
import { toolBarrier } from '@/lib/access/rights/principal';
import { listResolvedLibraries } from '@/lib/knowledge/libraries/list-libraries';

export const metadata: Metadata = { title: 'Search' };

export default consolePage('read', async ({ principal }) => {
  const libraries = toolBarrier(principal, 'list_libraries') ? [] : await listResolvedLibraries(principal);
  return (
    <SearchPage
      libraries={libraries
        .sort((a, b) => a.name.localeCompare(b.name, 'en'))
        .map(({ uid, name, workspace_id: id }) => [uid, id && id !== name ? `${name} (${id})` : name])}
    />
  );
});
