import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { TeamList } from '@/components/teams/team-list';
import { listTeams } from '@/lib/accounts/teams/list-teams';

export const metadata: Metadata = { title: 'All teams' };

export default consolePage('admin', async ({ principal }) => (
  <TeamList everyone initial={await listTeams(principal, { all: true })} />
));
