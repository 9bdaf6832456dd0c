'use client';

import type { ReactNode } from 'react';
import { CredentialStatus, RefusedNotice } from '@/components/access/credential-status';
import { CredentialTabs } from '@/components/activity/credential-tabs';
import { IssuedBy } from '@/components/activity/issued-by';
import { useResource } from '@/components/api/use-resource';
import { OverlapNotice } from '@/components/reveal/end-overlap';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { Notice } from '@/components/ui/status';
import { Facts, PageFrame } from '@/components/ui/structure';
import { LastUsed, Time } from '@/components/ui/time';
import { teamPath } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import type { AttachableWorkspaces } from '@/lib/accounts/teams/team-workspaces';
import { TeamAttachments } from './team-attachments';
import { RotateTeam, useNewJwt } from './team-parts';
import { TeamSettings } from './team-settings';

const REFRESH_MS = 10_000;

export function TeamDetail({
  initial,
  workspaces,
}: {
  initial: Team;
  workspaces: AttachableWorkspaces;
}): ReactNode {
  const team = useResource(teamPath(initial.id), initial, REFRESH_MS);
  const own = useViewer().username === team.owner;
  const issue = useNewJwt(team);
  return (
    <PageFrame
      title={team.name}
      badges={<CredentialStatus of={team} />}
      parent={own ? { href: '/teams', label: 'Teams' } : { href: '/admin/teams', label: 'All teams' }}
      actions={
        team.active ? (
          <RotateTeam team={team} />
        ) : (
          <ActionButton look="primary" work={() => issue('restore/')}>
            Restore
          </ActionButton>
        )
      }
    >
      <RefusedNotice of={team} />
      {team.rotate_by && (
        <Notice tone="warn">
          <span>
            Its JWT ends <Time at={team.rotate_by} />, because an admin who was shown it has been disabled or
            demoted. Rotate it before then.
          </span>
        </Notice>
      )}
      <OverlapNotice kind="team" of={team} />
      {!team.active && (
        <Notice>
          This team is deleted, and has no JWT. Restoring it issues a new one, with the same workspaces.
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
    </PageFrame>
  );
}
