'use client';

import type { ReactNode } from 'react';
import { v4 as uuidv4 } from 'uuid';
import { ApiError, callApi } from '@/components/api/call-api';
import { useReveal, type Revealed } from '@/components/reveal/reveal-once';
import { OverlapField, RotateDialog } from '@/components/reveal/rotate-dialog';
import { SecretList } from '@/components/reveal/secret-list';
import { useShowOnce } from '@/components/reveal/shown-once';
import { BulkDialog, type Selection } from '@/components/table/selection';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';
import { LastUsedNote } from '@/components/ui/time';
import { teamPath, TEAMS_PATH } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';

type Issued = { jwt: string };

/** Gives a function that rotates or restores a team, and shows its new JWT. */
export function useNewJwt(team: Team): (route: 'rotate/' | 'restore/', body?: object) => Promise<void> {
  const reveal = useReveal();
  return (route, body) =>
    reveal(
      callApi<Issued>('POST', teamPath(team.id, route), body).then(({ jwt }) => ({
        kind: 'team',
        name: team.name,
        secret: jwt,
      })),
    );
}

export function RotateTeam({ team }: { team: Team }): ReactNode {
  const issue = useNewJwt(team);
  return <RotateDialog noun="JWT" of={team} onRotate={(body) => issue('rotate/', body)} />;
}

export function RotateTeams({ selection }: { selection: Selection<Team> }): ReactNode {
  const showOnce = useShowOnce();
  const asked = selection.rows.length;
  const teams = count(asked, 'team');
  function rotate({ overlap }: Record<string, string>): Promise<void> {
    const rotating = selection.each(
      async (team) => ({
        ...team,
        ...(await callApi<Issued>('POST', teamPath(team.id, 'rotate/'), {
          overlap_seconds: Number(overlap),
        })),
      }),
      (amount) => `Rotated ${count(amount, 'team')}.`,
    );
    return showOnce(
      rotating,
      (rotated, close) =>
        rotated.length > 0 && (
          <SecretList
            title={count(rotated.length, 'new JWT')}
            about="Copy them now. They are shown this once, and the server keeps no copy. “Copy all” gives a line for each team: its name, owner, id and JWT, separated by tabs."
            label="New JWTs"
            testId="secret"
            secrets={rotated.map(({ id, name, owner, jwt }) => ({
              id,
              title: name,
              details: [owner, id],
              secret: jwt,
              cells: [name, owner, id],
            }))}
            atStake={(uncopied) =>
              `${count(uncopied, 'JWT')} not copied yet. A JWT cannot be shown again, so you would have to rotate once more.`
            }
            onClose={close}
          >
            {rotated.length < asked && (
              <Notice tone="warn">
                {count(asked - rotated.length, 'other team')} could not be rotated. The list says why, once
                you close this.
              </Notice>
            )}
          </SecretList>
        ),
    );
  }
  return (
    <BulkDialog
      selection={selection}
      describe={(team) => (
        <>
          <bdi>{team.name}</bdi>{' '}
          <span className="text-muted">
            of {team.owner}. <LastUsedNote of={team} />
          </span>
        </>
      )}
      button="Rotate selected"
      buttonLook="plain"
      title={`Rotate the JWTs of ${teams}?`}
      about="Each team's agents stop working until they are given its new JWT. All the new JWTs are shown together, once."
      submit={`Rotate ${teams}`}
      onSubmit={rotate}
    >
      <OverlapField label="End the present JWTs" />
    </BulkDialog>
  );
}

export function PauseTeam({ team, named }: { team: Team; named?: boolean }): ReactNode {
  return (
    <FormDialog
      button="Pause"
      of={named ? team.name : undefined}
      title={
        <>
          Pause <bdi>{team.name}</bdi>?
        </>
      }
      about={
        <>
          Its searches find nothing until you resume it. <LastUsedNote of={team} />.
        </>
      }
      submit="Pause team"
      onSubmit={() => callApi('PATCH', teamPath(team.id), { paused: true })}
    />
  );
}

export function CreateTeam(): ReactNode {
  const reveal = useReveal();
  async function create({ name, id }: Record<string, string>): Promise<Revealed> {
    const team = await callApi<Team & Partial<Issued>>('POST', TEAMS_PATH, {
      id: id?.trim() || uuidv4(),
      name,
    });
    if (!team.jwt)
      throw new ApiError('You have this team already.', 409, {
        id: ['You have a team with this id already.'],
      });
    return { kind: 'team', name: team.name, secret: team.jwt };
  }
  return (
    <FormDialog
      button="Create team"
      look="primary"
      title="Create a team"
      about="You get its JWT at once. It sees nothing until you attach workspaces."
      fields={['name', 'id']}
      submit="Create"
      onSubmit={(values) => reveal(create(values))}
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
