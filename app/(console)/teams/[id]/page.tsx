import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { TeamDetail } from '@/components/teams/team-detail';
import { getTeam } from '@/lib/accounts/teams/list-teams';
import { listAttachableWorkspaces } from '@/lib/accounts/teams/team-workspaces';

export const metadata: Metadata = { title: 'Team' };

export default consolePage(['manage', 'admin'], async ({ principal, param }) => (
  <TeamDetail
    initial={await getTeam(principal, param('id'))}
    workspaces={await listAttachableWorkspaces(principal, param('id'))}
  />
));
