'use client';

import type { ReactNode } from 'react';
import {
  concernFilter,
  LAST_USED_COLUMN,
  STATUS_COLUMN,
  statusFilter,
} from '@/components/access/credential-status';
import { ownerColumn } from '@/components/people/owner-column';
import { DataTable } from '@/components/table/data-table';
import type { Column } from '@/components/table/grid';
import type { FirstView } from '@/components/table/use-listing';
import { count } from '@/components/ui/format';
import { Empty } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import { CreateTeam, RotateTeam, RotateTeams } from './team-parts';

export const teamNameColumn = (details: (team: Team) => ReactNode[]): Column<Team> => ({
  header: 'Name',
  sort: 'name',
  cell: (team) => <RowTitle title={team.name} href={`/teams/${team.id}`} details={details(team)} />,
});

/** `everyone` is the admin's view. */
export function TeamList({
  initial,
  everyone,
}: {
  initial?: FirstView<Team>;
  everyone?: boolean;
}): ReactNode {
  const empty = (
    <Empty title="No teams yet" action={<CreateTeam />}>
      A team is a group of agents that share one JWT, and search the workspaces attached to it.
    </Empty>
  );
  return (
    <PageFrame
      title={everyone ? 'All teams' : 'Teams'}
      about={
        everyone
          ? "Find and rotate anyone's team, by name, owner or id."
          : 'Each team has one JWT. Attaching or detaching a workspace holds from its next call.'
      }
      actions={!everyone && <CreateTeam />}
    >
      <DataTable<Team>
        label="teams"
        path={`/api/v1/teams${everyone ? '?all=true' : ''}`}
        initial={initial}
        empty={empty}
        keyOf={({ id }) => id}
        filters={[
          statusFilter(
            'active',
            'paused',
            'needs_rotation',
            ...(everyone ? (['owner_disabled'] as const) : []),
            'deleted',
          ),
          concernFilter('unused', 'old_secret_in_use', 'rotation_due', 'owner_absent'),
        ]}
        columns={[
          teamNameColumn((team) => [
            count(team.workspace_ids.length, 'workspace'),
            team.can_write && 'Can write',
          ]),
          everyone && ownerColumn(({ owner }) => owner),
          STATUS_COLUMN,
          LAST_USED_COLUMN,
        ]}
        actions={(team) => team.active && <RotateTeam team={team} />}
        bulk={{
          nameOf: ({ name }) => name,
          may: ({ active }) => active,
          actions: (selection) => <RotateTeams selection={selection} />,
        }}
      />
    </PageFrame>
  );
}
