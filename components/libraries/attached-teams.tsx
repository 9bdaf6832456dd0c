'use client';

import type { ReactNode } from 'react';
import { withQuery } from '@/components/api/call-api';
import { changeAttachments } from '@/components/teams/team-api';
import { teamNameColumn } from '@/components/teams/team-list';
import { LAST_USED_COLUMN, STATUS_COLUMN } from '@/components/access/credential-status';
import { DataTable } from '@/components/table/data-table';
import { ActionButton } from '@/components/ui/action-button';
import { ButtonLink } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Empty } from '@/components/ui/status';
import { Section } from '@/components/ui/structure';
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
  const table = {
    keyOf: ({ id }: Team) => id,
    columns: [
      teamNameColumn((team) => [
        team.synced_by !== null && (
          <span className="text-warn">
            Daedalus re-sends this team’s set, and will overwrite a change made here.
          </span>
        ),
      ]),
      STATUS_COLUMN,
      LAST_USED_COLUMN,
    ],
    actions: (team: Team): ReactNode =>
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
      )),
  };
  return (
    <>
      <Section title="Attached Teams" about="Their agents search this workspace.">
        <DataTable<Team>
          label="attached teams"
          prefix="attached_"
          path={withQuery('/api/v1/teams', { workspace_id: workspaceId })}
          empty={<Empty title="No team is attached">Attach one of your teams below.</Empty>}
          {...table}
        />
      </Section>
      <Section title="Your other teams">
        <DataTable<Team>
          label="other teams"
          prefix="other_"
          path={withQuery('/api/v1/teams', { without_workspace_id: workspaceId })}
          empty={<Empty title="No other team" action={<ButtonLink href="/teams">Go to Teams</ButtonLink>} />}
          {...table}
        />
      </Section>
    </>
  );
}
