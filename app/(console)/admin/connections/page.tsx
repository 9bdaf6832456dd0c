import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { ConnectionList } from '@/components/connections/connection-list';
import { connectionListQuery, listConnections } from '@/lib/accounts/oauth/list-connections';

export const metadata: Metadata = { title: 'All connections' };

export default consolePage('admin', async ({ principal, query }) => (
  <ConnectionList
    everyone
    initial={await firstView(query, connectionListQuery, (asked) =>
      listConnections(principal, { ...asked, all: true }),
    )}
  />
));
