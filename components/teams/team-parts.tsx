'use client';

import type { ReactNode } from 'react';
import { v4 as uuidv4 } from 'uuid';
import { ApiError, callApi } from '@/components/api/call-api';
import type { Revealed } from '@/components/reveal/reveal-once';
import { RotateDialog } from '@/components/reveal/rotate-dialog';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { capitalised } from '@/components/ui/format';
import { Badge } from '@/components/ui/status';
import { teamPath, TEAMS_PATH } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';
import { teamState } from '@/lib/accounts/teams/team-state';

const TONES = { deleted: 'plain', 'needs rotation': 'bad', paused: 'warn', active: 'good' } as const;

export function TeamStatus({ team }: { team: Team }): ReactNode {
  const state = teamState(team);
  return <Badge tone={TONES[state]}>{capitalised(state)}</Badge>;
}

export function RotateTeam({ team, reveal }: { team: Team; reveal(revealed: Revealed): void }): ReactNode {
  async function rotate(body: object): Promise<void> {
    const { jwt } = await callApi<{ jwt: string }>('POST', teamPath(team.id, 'rotate/'), body);
    reveal({ kind: 'team', name: team.name, secret: jwt });
  }
  return <RotateDialog noun="JWT" of={team} onRotate={rotate} />;
}

export function CreateTeam({ reveal }: { reveal(revealed: Revealed): void }): ReactNode {
  async function create({ name, id }: Record<string, string>): Promise<void> {
    const team = await callApi<Team & { jwt?: string }>('POST', TEAMS_PATH, {
      id: id?.trim() || uuidv4(),
      name,
    });
    if (!team.jwt)
      throw new ApiError('You have this team already.', 409, {
        id: ['You have a team with this id already.'],
      });
    reveal({ kind: 'team', name: team.name, secret: team.jwt });
  }
  return (
    <FormDialog
      button="Create team"
      look="primary"
      title="Create a team"
      about="You get its JWT at once. It sees nothing until you attach workspaces."
      fields={['name', 'id']}
      submit="Create"
      onSubmit={create}
    >
      <Field label="Name" name="name" />
      <Field
        label="Id (optional)"
        name="id"
        hint="The UUID that Daedalus knows the team by. Leave it empty for a new one."
      />
    </FormDialog>
  );
}
