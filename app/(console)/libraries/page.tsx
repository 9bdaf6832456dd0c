import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { LibraryList } from '@/components/libraries/library-list';
import { libraryListQuery, listLibraries } from '@/lib/knowledge/libraries/list-libraries';

export const metadata: Metadata = { title: 'Libraries' };

export default consolePage(['read', 'manage'], async ({ principal, query }) => (
  <LibraryList
    initial={await firstView(query, libraryListQuery, (asked) => listLibraries(principal, asked))}
  />
));
