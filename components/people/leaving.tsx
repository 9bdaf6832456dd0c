'use client';

import { useState, type ReactNode } from 'react';
import { ApiError, callApi } from '@/components/api/call-api';
import { FormDialog } from '@/components/ui/dialog';
import { Choice } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import type { Holdings } from '@/lib/accounts/leaving/holdings';
import type { Transfer } from '@/lib/accounts/leaving/transfer';
import { DirectoryChoice, requirePicked, type Grantee } from './directory-choice';
import { userApi } from './paths';
import { SeenSecrets } from './seen-secrets';

interface LeavingProps {
  holdings: Holdings;
  onMoved(moved: Transfer & { to: string }): void;
}

/** What a transfer would move, in words. It is empty if there is nothing. */
export function ownedBy({ libraries, workspaces, teams }: Holdings): string {
  const owned =
    workspaces.length +
    libraries.filter(({ role, workspace_id: id }) => role === 'owner' && id === null).length;
  return [owned && count(owned, 'library', 'libraries'), teams.length && count(teams.length, 'team')]
    .filter(Boolean)
    .join(' and ');
}

function useHandOver({ holdings, onMoved }: LeavingProps): {
  receiver?: Grantee;
  fields: ReactNode;
  forget(): void;
  send(values: Record<string, string>): Promise<void>;
} {
  const [receiver, setReceiver] = useState<Grantee>();
  const { username } = holdings.user;
  async function send(values: Record<string, string>): Promise<void> {
    const body = { to: requirePicked(receiver, 'to').name, keep_team_jwts: 'keep_team_jwts' in values };
    onMoved({ ...(await callApi<Transfer>('POST', userApi(username, '/transfer'), body)), to: body.to });
  }
  const fields = (
    <>
      <DirectoryChoice
        legend="New owner"
        field="to"
        except={username}
        picked={receiver}
        onChange={setReceiver}
      />
      {holdings.teams.length > 0 && (
        <Choice
          name="keep_team_jwts"
          label="Keep the teams’ JWTs working"
          hint={`${username} has seen them. Unless you tick this they end, and each team works again once it is rotated.`}
        />
      )}
    </>
  );
  return { receiver, fields, forget: () => setReceiver(undefined), send };
}

export function TransferHoldings(props: LeavingProps): ReactNode {
  const { fields, forget, send } = useHandOver(props);
  const { username } = props.holdings.user;
  return (
    <FormDialog
      button="Transfer"
      title={`Hand on what ${username} owns`}
      about={`The new owner gets their ${ownedBy(props.holdings)}, and ${username} loses them. Tokens and connections do not move.`}
      fields={['to']}
      submit="Transfer everything"
      onOpen={forget}
      onSubmit={send}
    >
      {fields}
    </FormDialog>
  );
}

export function DisableUser(props: LeavingProps): ReactNode {
  const { user, tokens, connections, teams } = props.holdings;
  const { receiver, fields, forget, send } = useHandOver(props);
  const [handing, setHanding] = useState(false);
  const owned = ownedBy(props.holdings);
  // Disabling comes first, so that a transfer that is refused still leaves them shut out.
  async function disable(values: Record<string, string>): Promise<void> {
    if (handing) requirePicked(receiver, 'to');
    await callApi('PATCH', userApi(user.username), {
      active: false,
      rotation_grace: 'rotation_grace' in values,
    });
    if (!handing) return;
    await send(values).catch((error: ApiError) => {
      throw new ApiError(
        `${user.username} is now disabled, but nothing was handed on. ${error.errors.to?.[0] ?? error.message}`,
      );
    });
  }
  return (
    <FormDialog
      button="Disable"
      of={user.username}
      look="danger"
      title={`Disable ${user.username}?`}
      about={`Their sessions end. Their ${count(tokens.length, 'token')}, ${count(connections.length, 'connection')} and ${count(teams.length, 'team')} stop working from the next request, until you enable them again. Nothing is deleted.`}
      fields={['to']}
      submit="Disable user"
      onOpen={() => {
        forget();
        setHanding(false);
      }}
      onSubmit={disable}
    >
      <SeenSecrets holdings={props.holdings} />
      {owned && (
        <Choice
          label={`Hand their ${owned} on to someone else`}
          hint="You can also do this later."
          checked={handing}
          onChange={({ target }) => setHanding(target.checked)}
        />
      )}
      {handing && fields}
    </FormDialog>
  );
}
