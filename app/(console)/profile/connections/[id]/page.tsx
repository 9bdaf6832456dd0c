import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { ConnectionDetail } from '@/components/connections/connection-detail';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';
import { getConnection } from '@/lib/accounts/oauth/connections';

export const metadata: Metadata = { title: 'Connection' };

export default consolePage('manage', async ({ principal, param }) => (
  <ConnectionDetail
    initial={await getConnection(principal, param('id'))}
    libraries={await listLibraryOptions(principal)}
  />
));
