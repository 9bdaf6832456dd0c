import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { TeamList } from '@/components/teams/team-list';
import { listTeams, teamListQuery } from '@/lib/accounts/teams/list-teams';

export const metadata: Metadata = { title: 'All teams' };

export default consolePage('admin', async ({ principal, query }) => (
  <TeamList
    everyone
    initial={await firstView(query, teamListQuery, (asked) => listTeams(principal, { ...asked, all: true }))}
  />
));
