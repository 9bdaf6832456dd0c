import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { ConnectionList } from '@/components/connections/connection-list';
import { listConnections } from '@/lib/accounts/oauth/connections';

export const metadata: Metadata = { title: 'Connections' };

export default consolePage('manage', async ({ principal }) => (
  <ConnectionList initial={await listConnections(principal, {})} />
));
