'use client';

import type { ReactNode } from 'react';
import { useReveal } from '@/components/reveal/reveal-once';
import { count } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Empty } from '@/components/ui/status';
import { PageFrame, Row } from '@/components/ui/structure';
import { LastUsedNote } from '@/components/ui/time';
import type { Page } from '@/lib/platform/schemas/paging';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import { CreateTeam, RotateTeam, TeamStatus } from './team-parts';

/** `everyone` is the admin's view. */
export function TeamList({ initial, everyone }: { initial: Page<Team>; everyone?: boolean }): ReactNode {
  const { reveal, dialog } = useReveal();
  const create = <CreateTeam reveal={reveal} />;
  const empty = (
    <Empty title="No teams yet" action={create}>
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
      actions={!everyone && create}
    >
      <PagedList
        label="teams"
        path={`/api/v1/teams${everyone ? '?all=true' : ''}`}
        initial={initial}
        empty={empty}
      >
        {(team) => (
          <Row
            key={team.id}
            title={team.name}
            href={`/teams/${team.id}`}
            badges={<TeamStatus team={team} />}
            details={[
              everyone && team.owner,
              count(team.workspace_ids.length, 'workspace'),
              team.can_write && 'Can write',
              <LastUsedNote key="used" of={team} />,
            ]}
            actions={team.active && <RotateTeam team={team} reveal={reveal} />}
          />
        )}
      </PagedList>
      {dialog}
    </PageFrame>
  );
}
