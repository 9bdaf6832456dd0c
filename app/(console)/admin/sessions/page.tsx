import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { SessionList } from '@/components/sessions/session-list';
import { listSessions } from '@/lib/accounts/sessions/list-sessions';

export const metadata: Metadata = { title: 'All sessions' };

export default consolePage('admin', async ({ principal }) => (
  <SessionList everyone initial={await listSessions(principal, { all: true })} />
));
