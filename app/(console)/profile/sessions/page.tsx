import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { SessionList } from '@/components/sessions/session-list';
import { listSessions } from '@/lib/accounts/sessions/list-sessions';

export const metadata: Metadata = { title: 'Sessions' };

export default consolePage('manage', async ({ principal }) => (
  <SessionList initial={await listSessions(principal, {})} />
));
