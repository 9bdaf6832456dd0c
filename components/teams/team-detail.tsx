'use client';

import type { ReactNode } from 'react';
import { CredentialTabs } from '@/components/activity/credential-tabs';
import { IssuedBy } from '@/components/activity/issued-by';
import { callApi } from '@/components/api/call-api';
import { useResource } from '@/components/api/use-resource';
import { useReveal } from '@/components/reveal/reveal-once';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { Notice } from '@/components/ui/status';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed, Time } from '@/components/ui/time';
import { teamPath } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import { teamState } from '@/lib/accounts/teams/team-state';
import { TeamAttachments, type Attachable } from './team-attachments';
import { RotateTeam, TeamStatus } from './team-parts';
import { TeamSettings } from './team-settings';

const REFRESH_MS = 10_000;

function Overlap({ team }: { team: Team }): ReactNode {
  return (
    team.previous_valid_until && (
      <Notice tone={team.previous_used_at ? 'warn' : 'info'}>
        <span>
          The old JWT stops working <Time at={team.previous_valid_until} />.{' '}
          {team.previous_used_at ? (
            <>
              It is still in use, last seen <Time at={team.previous_used_at} />.
            </>
          ) : (
            'It has not been used since the rotation.'
          )}
        </span>
      </Notice>
    )
  );
}

export function TeamDetail({ initial, workspaces }: { initial: Team; workspaces: Attachable }): ReactNode {
  const team = useResource(teamPath(initial.id), initial, REFRESH_MS);
  const own = useViewer().username === team.owner;
  const { reveal, dialog } = useReveal();
  async function restore(): Promise<void> {
    const { jwt } = await callApi<{ jwt: string }>('POST', teamPath(team.id, 'restore/'));
    reveal({ kind: 'team', name: team.name, secret: jwt });
  }
  return (
    <PageFrame
      title={team.name}
      badges={<TeamStatus team={team} />}
      parent={own ? { href: '/teams', label: 'Teams' } : { href: '/admin/teams', label: 'All teams' }}
      actions={
        team.active ? (
          <RotateTeam team={team} reveal={reveal} />
        ) : (
          <ActionButton look="primary" work={restore}>
            Restore
          </ActionButton>
        )
      }
    >
      <Overlap team={team} />
      {!team.active && (
        <Notice>
          This team is deleted, and has no JWT. Restoring it issues a new one, with the same workspaces.
        </Notice>
      )}
      {teamState(team) === 'needs rotation' && (
        <Notice tone="warn">
          This team's JWT was ended in the clean-up after a leak. Check its workspaces, then rotate it and
          give its agents the new JWT.
        </Notice>
      )}
      <Facts
        facts={{
          Id: <code>{team.id}</code>,
          Owner: team.owner,
          'JWT issued': <Time at={team.issued_at} />,
          'Issued by': <IssuedBy issuer={team.issued_by} />,
          'Last used': <LastUsed of={team} />,
        }}
      />
      <CredentialTabs kind="team" id={team.id}>
        {team.active && (
          <>
            <TeamAttachments team={team} initial={workspaces} />
            <TeamSettings team={team} />
          </>
        )}
      </CredentialTabs>
      {dialog}
    </PageFrame>
  );
}
