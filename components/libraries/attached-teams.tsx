'use client';

import type { ReactNode } from 'react';
import { withQuery } from '@/components/api/call-api';
import { changeAttachments } from '@/components/teams/team-api';
import { TeamStatus } from '@/components/teams/team-parts';
import { ActionButton } from '@/components/ui/action-button';
import { ButtonLink } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { PagedList } from '@/components/ui/paged-list';
import { Empty } from '@/components/ui/status';
import { Row, Section } from '@/components/ui/structure';
import { LastUsedNote } from '@/components/ui/time';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Team } from '@/lib/accounts/teams/team-schemas';

export function AttachedTeams({
  library,
  workspaceId,
}: {
  library: Library;
  workspaceId: string;
}): ReactNode {
  const attach = (team: Team): Promise<void> => changeAttachments(team.id, (ids) => [...ids, workspaceId]);
  const detach = (team: Team): Promise<void> =>
    changeAttachments(team.id, (ids) => ids.filter((id) => id !== workspaceId));
  const details = (team: Team): ReactNode[] => [
    <LastUsedNote key="used" of={team} />,
    team.synced_by !== null && (
      <span className="text-warn">
        Daedalus re-sends this team’s set, and will overwrite a change made here.
      </span>
    ),
  ];
  const row = (team: Team): ReactNode => (
    <Row
      key={team.id}
      title={team.name}
      href={`/teams/${team.id}`}
      badges={<TeamStatus team={team} />}
      details={details(team)}
      actions={
        team.active &&
        (team.workspace_ids.includes(workspaceId) ? (
          <FormDialog
            button="Detach"
            of={team.name}
            look="danger"
            title={
              <>
                Detach <bdi>{team.name}</bdi>?
              </>
            }
            about={
              <>
                Its agents lose <bdi>{library.name}</bdi> from their next call. <LastUsedNote of={team} />.
              </>
            }
            submit="Detach team"
            onSubmit={() => detach(team)}
          />
        ) : (
          <ActionButton aria-label={`Attach ${team.name}`} work={() => attach(team)}>
            Attach
          </ActionButton>
        ))
      }
    />
  );
  return (
    <>
      <Section title="Attached Teams" about="Their agents search this workspace.">
        <PagedList<Team>
          label="attached teams"
          path={withQuery('/api/v1/teams', { workspace_id: workspaceId })}
          empty={<Empty title="No team is attached">Attach one of your teams below.</Empty>}
        >
          {row}
        </PagedList>
      </Section>
      <Section title="Your other teams">
        <PagedList<Team>
          label="other teams"
          path={withQuery('/api/v1/teams', { without_workspace_id: workspaceId })}
          empty={<Empty title="No other team" action={<ButtonLink href="/teams">Go to Teams</ButtonLink>} />}
        >
          {row}
        </PagedList>
      </Section>
    </>
  );
}
