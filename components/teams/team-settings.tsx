'use client';

import type { ReactNode } from 'react';
import { NetworksField, splitNetworks } from '@/components/access/networks-field';
import { callApi } from '@/components/api/call-api';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { Row, Rows, Section } from '@/components/ui/structure';
import { LastUsedNote } from '@/components/ui/time';
import { teamPath } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import { PauseTeam } from './team-parts';

export function TeamSettings({ team }: { team: Team }): ReactNode {
  const patch = (body: object): Promise<unknown> => callApi('PATCH', teamPath(team.id), body);
  const lastUsed = (
    <>
      <LastUsedNote of={team} />.
    </>
  );
  return (
    <Section title="Controls">
      <Rows label="Controls">
        <Row
          title="Name"
          details={[team.name]}
          actions={
            <FormDialog
              button="Rename"
              title="Rename the team"
              about="Its JWT keeps working."
              fields={['name']}
              submit="Save"
              onSubmit={patch}
            >
              <Field label="Name" name="name" defaultValue={team.name} />
            </FormDialog>
          }
        />
        <Row
          title="Writing"
          details={[
            team.can_write ? 'Its agents can write memories in its workspaces.' : 'Its agents can only read.',
          ]}
          actions={
            <ActionButton work={() => patch({ can_write: !team.can_write })}>
              {team.can_write ? 'Make read-only' : 'Allow writing'}
            </ActionButton>
          }
        />
        <Row
          title="Networks"
          details={[
            team.allowed_networks.length > 0
              ? `Its JWT works only from ${team.allowed_networks.join(', ')}.`
              : 'Its JWT works from any address.',
          ]}
          actions={
            <FormDialog
              button="Limit networks"
              title="Limit where the JWT works from"
              about="It holds from the team's next call, and for its child tokens too."
              fields={['allowed_networks']}
              submit="Save"
              onSubmit={({ allowed_networks: typed = '' }) =>
                patch({ allowed_networks: splitNetworks(typed) })
              }
            >
              <NetworksField
                of={{ kind: 'team', id: team.id }}
                defaultValue={team.allowed_networks.join(', ')}
              />
            </FormDialog>
          }
        />
        <Row
          title="Pausing"
          details={['A paused team keeps its JWT and its workspaces, and sees nothing.']}
          actions={
            team.paused ? (
              <ActionButton work={() => patch({ paused: false })}>Resume</ActionButton>
            ) : (
              <PauseTeam team={team} />
            )
          }
        />
        <Row
          title="Deleting"
          details={['Ends its JWT. Restoring the team later issues a new one.']}
          actions={
            <FormDialog
              button="Delete"
              look="danger"
              title={
                <>
                  Delete <bdi>{team.name}</bdi>?
                </>
              }
              about={<>Its agents are refused from their next call. {lastUsed}</>}
              submit="Delete team"
              onSubmit={() => callApi('DELETE', teamPath(team.id))}
            />
          }
        />
      </Rows>
    </Section>
  );
}
