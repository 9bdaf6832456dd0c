import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { LibraryList } from '@/components/libraries/library-list';
import { listLibraries } from '@/lib/knowledge/libraries/list-libraries';

export const metadata: Metadata = { title: 'Libraries' };

export default consolePage(['read', 'manage'], async ({ principal }) => (
  <LibraryList initial={await listLibraries(principal, {})} />
));
