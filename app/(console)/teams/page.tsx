import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { TeamList } from '@/components/teams/team-list';
import { listTeams } from '@/lib/accounts/teams/list-teams';

export const metadata: Metadata = { title: 'Teams' };

export default consolePage('manage', async ({ principal }) => (
  <TeamList initial={await listTeams(principal, {})} />
));
