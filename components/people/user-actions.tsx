'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { changedFields } from '@/components/ui/format';
import { NewPasswordField } from '@/components/ui/new-password-field';
import type { NewLink } from '@/lib/accounts/invitations/invitation-schemas';
import type { User } from '@/lib/accounts/users/user-schemas';
import { userPage } from '@/lib/platform/config/console-paths';
import { useShowLinks } from './link-dialog';
import { userApi } from './paths';

export const USER_ROLES: [string, string][] = [
  ['user', 'User'],
  ['admin', 'Admin: also manages users and keys, and reads every library'],
];

export function ChangeRole({ user: { username, role } }: { user: User }): ReactNode {
  return (
    <FormDialog
      button="Change role"
      of={username}
      title={`Change the role of ${username}`}
      about="It holds from their next request. An admin who becomes a user loses the links and tokens that they issued to others."
      submit="Save"
      onSubmit={(values) => callApi('PATCH', userApi(username), values)}
    >
      <SelectField label="Role" name="role" options={USER_ROLES} defaultValue={role} />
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
