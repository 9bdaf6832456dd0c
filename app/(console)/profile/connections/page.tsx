import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { ConnectionList } from '@/components/connections/connection-list';
import { connectionListQuery, listConnections } from '@/lib/accounts/oauth/list-connections';

export const metadata: Metadata = { title: 'Connections' };

export default consolePage('manage', async ({ principal, query }) => (
  <ConnectionList
    initial={await firstView(query, connectionListQuery, (asked) => listConnections(principal, asked))}
  />
));
