import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { SessionList } from '@/components/sessions/session-list';
import { listSessions, sessionListQuery } from '@/lib/accounts/sessions/list-sessions';

export const metadata: Metadata = { title: 'Sessions' };

export default consolePage('manage', async ({ principal, query }) => (
  <SessionList
    initial={await firstView(query, sessionListQuery, (asked) => listSessions(principal, asked))}
  />
));
