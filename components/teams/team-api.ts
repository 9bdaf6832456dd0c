import { callApi } from '@/components/api/call-api';
import { teamPath } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';

/** Changes the set as it stands now, and fails if it changes again before the write. `change` may throw to stop. */
export async function changeAttachments(
  teamId: string,
  change: (current: string[]) => string[],
): Promise<void> {
  const team = await callApi<Team>('GET', teamPath(teamId));
  await callApi(
    'PUT',
    teamPath(teamId, 'workspaces/'),
    { workspace_ids: change(team.workspace_ids) },
    { 'if-match': team.etag },
  );
}
