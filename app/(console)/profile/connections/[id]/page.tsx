import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { ConnectionDetail } from '@/components/connections/connection-detail';
import { getConnection } from '@/lib/accounts/oauth/connections';
import { listLibraryOptions } from '@/lib/knowledge/libraries/library-options';

export const metadata: Metadata = { title: 'Connection' };

export default consolePage(['manage', 'admin'], async ({ principal, param }) => (
  <ConnectionDetail
    initial={await getConnection(principal, param('id'))}
    libraries={await listLibraryOptions(principal)}
  />
));
