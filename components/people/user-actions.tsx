'use client';

import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { changedFields } from '@/components/ui/format';
import { NewPasswordField } from '@/components/ui/new-password-field';
import type { NewLink } from '@/lib/accounts/invitations/invitation-schemas';
import type { Holdings } from '@/lib/accounts/leaving/holdings';
import type { User } from '@/lib/accounts/users/user-schemas';
import { userPage } from '@/lib/platform/config/console-paths';
import { useShowLinks } from './link-dialog';
import { userApi } from './paths';
import { SeenSecrets } from './seen-secrets';

export const USER_ROLES: [string, string][] = [
  ['user', 'User'],
  ['admin', 'Admin: also manages users and keys, and reads every library'],
];

export function ChangeRole({ holdings }: { holdings: Holdings }): ReactNode {
  const { username, role: present } = holdings.user;
  const [role, setRole] = useState<string>(present);
  return (
    <FormDialog
      button="Change role"
      of={username}
      title={`Change the role of ${username}`}
      about="It holds from their next request. An admin who becomes a user loses the links, tokens and team JWTs that they were shown for others."
      submit="Save"
      onOpen={() => setRole(present)}
      onSubmit={(values) =>
        callApi('PATCH', userApi(username), { role, rotation_grace: 'rotation_grace' in values })
      }
    >
      <SelectField
        label="Role"
        name="role"
        options={USER_ROLES}
        value={role}
        onChange={({ target }) => setRole(target.value)}
      />
      {role === 'user' && <SeenSecrets holdings={holdings} />}
    </FormDialog>
  );
}

export function EditUser({ user }: { user: User }): ReactNode {
  async function save({ username = '', display_name, email }: Record<string, string>): Promise<void> {
    const values = { username, display_name: display_name?.trim() || null, email: email?.trim() || null };
    const saved = await callApi<User>('PATCH', userApi(user.username), changedFields<object>(user, values));
    if (saved.username !== user.username) window.location.replace(userPage(saved.username));
  }
  return (
    <FormDialog
      button="Edit"
      title={`Edit ${user.username}`}
      about="They keep all that they have. After a change of username, they sign in with the new one."
      fields={['username', 'display_name', 'email']}
      submit="Save"
      onSubmit={save}
    >
      <Field label="Username" name="username" autoCapitalize="none" defaultValue={user.username} />
      <Field label="Display name" name="display_name" defaultValue={user.display_name ?? ''} />
      <Field label="Email" name="email" type="email" defaultValue={user.email ?? ''} />
    </FormDialog>
  );
}

export function ResetLink({ username }: { username: string }): ReactNode {
  const show = useShowLinks();
  const make = (): Promise<void> =>
    show(
      callApi<NewLink>('POST', userApi(username, '/reset-link')).then((link) => ({
        done: [link],
        faults: [],
      })),
    );
  return (
    <ActionButton aria-label={`Make a reset link for ${username}`} work={make}>
      Make a reset link
    </ActionButton>
  );
}

export function ResetPassword({ username }: { username: string }): ReactNode {
  return (
    <FormDialog
      button="Set password"
      of={username}
      title={`Set the password of ${username}?`}
      about="Their password sessions end. Their tokens and connections keep working, until you end all their access."
      fields={['password']}
      submit="Save password"
      onSubmit={(values) => callApi('PUT', userApi(username, '/password'), values)}
    >
      <NewPasswordField label="New password" name="password" />
    </FormDialog>
  );
}

export function AddPassword({ username }: { username: string }): ReactNode {
  return (
    <FormDialog
      button="Add a password"
      of={`for ${username}`}
      title={`Give ${username} a password?`}
      about="It signs them in without the identity provider, and so without the provider's second factor. Unless SCIM manages them, it goes on working after they have left."
      fields={['password']}
      submit="Save password"
      onSubmit={(values) => callApi('PUT', userApi(username, '/password'), { ...values, add_password: true })}
    >
      <NewPasswordField label="New password" name="password" />
    </FormDialog>
  );
}

export function UnlinkIdentity({ username }: { username: string }): ReactNode {
  return (
    <FormDialog
      button="Unlink"
      of={username}
      look="danger"
      title={`Unlink ${username} from single sign-on?`}
      about="Their identity at the provider stops leading to this account, and the sessions that it opened end. Their tokens and teams go on, until you end all their access."
      submit="Unlink identity"
      onSubmit={() => callApi('POST', userApi(username, '/unlink'))}
    />
  );
}

export function ResetSecondFactor({ username }: { username: string }): ReactNode {
  return (
    <FormDialog
      button="Reset second factor"
      look="danger"
      title={`Reset the second factor of ${username}?`}
      about="Their passkeys, authenticator app and recovery codes stop working, and their password and passkey sessions end. Their password then signs in by itself, so first make sure that it is really they who ask."
      submit="Remove factors"
      onSubmit={() => callApi('POST', userApi(username, '/reset-second-factor'))}
    />
  );
}
