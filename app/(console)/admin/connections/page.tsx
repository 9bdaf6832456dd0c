import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { ConnectionList } from '@/components/connections/connection-list';
import { listConnections } from '@/lib/accounts/oauth/connections';

export const metadata: Metadata = { title: 'All connections' };

export default consolePage('admin', async ({ principal }) => (
  <ConnectionList everyone initial={await listConnections(principal, { all: true })} />
));
