import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { SessionList } from '@/components/sessions/session-list';
import { listSessions, sessionListQuery } from '@/lib/accounts/sessions/list-sessions';

export const metadata: Metadata = { title: 'All sessions' };

export default consolePage('admin', async ({ principal, query }) => (
  <SessionList
    everyone
    initial={await firstView(query, sessionListQuery, (asked) =>
      listSessions(principal, { ...asked, all: true }),
    )}
  />
));
