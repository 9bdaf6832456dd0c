'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { EndAccess } from '@/components/sessions/end-access';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { PagedList } from '@/components/ui/paged-list';
import { Badge } from '@/components/ui/status';
import { PageFrame, Row } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { User } from '@/lib/accounts/users/user-schemas';
import type { Page } from '@/lib/platform/schemas/paging';

const ROLES: [string, string][] = [
  ['user', 'User'],
  ['admin', 'Admin: also manages users and keys, and reads every library'],
];

function UserActions({ user }: { user: User }): ReactNode {
  const { username } = user;
  const path = `/api/v1/users/${encodeURIComponent(username)}`;
  const patch = (body: object): Promise<unknown> => callApi('PATCH', path, body);
  return (
    <>
      <FormDialog
        button="Change role"
        of={username}
        title={`Change the role of ${username}`}
        about="It holds from their next request."
        submit="Save"
        onSubmit={patch}
      >
        <SelectField label="Role" name="role" options={ROLES} defaultValue={user.role} />
      </FormDialog>
      {useViewer().username !== username && (
        <FormDialog
          button="Reset password"
          of={username}
          title={`Reset the password of ${username}?`}
          about="Their password sessions end. Their tokens and connections keep working, until you end all their access."
          fields={['password']}
          submit="Set password"
          onSubmit={(values) => callApi('PUT', `${path}/password`, values)}
        >
          <Field
            label="New password"
            name="password"
            type="password"
            autoComplete="new-password"
            hint="At least 8 characters."
          />
        </FormDialog>
      )}
      <EndAccess username={username} />
      {user.active ? (
        <FormDialog
          button="Disable"
          of={username}
          look="danger"
          title={`Disable ${username}?`}
          about="Their sessions end. Their tokens, connections and teams stop working from the next request, until you enable them again. Their libraries stay."
          submit="Disable user"
          onSubmit={() => patch({ active: false })}
        />
      ) : (
        <ActionButton aria-label={`Enable ${username}`} work={() => patch({ active: true })}>
          Enable
        </ActionButton>
      )}
    </>
  );
}

export function UserList({ initial }: { initial: Page<User> }): ReactNode {
  const create = (
    <FormDialog
      button="Create user"
      look="primary"
      title="Create a user"
      about="They start with no libraries, and can change this password under Settings."
      fields={['username', 'password']}
      submit="Create"
      onSubmit={(values) => callApi('POST', '/api/v1/users', values)}
    >
      <Field label="Username" name="username" autoCapitalize="none" />
      <Field
        label="Password"
        name="password"
        type="password"
        autoComplete="new-password"
        hint="At least 8 characters."
      />
      <SelectField label="Role" name="role" options={ROLES} />
    </FormDialog>
  );
  return (
    <PageFrame
      title="Users"
      about="Users are disabled, never deleted, so the audit trail keeps their names."
      actions={create}
    >
      <PagedList label="users" path="/api/v1/users" initial={initial} empty={null}>
        {(user) => (
          <Row
            key={user.id}
            title={user.username}
            badges={
              <>
                {user.role === 'admin' && <Badge tone="info">Admin</Badge>}
                <Badge tone={user.active ? 'good' : 'bad'}>{user.active ? 'Active' : 'Disabled'}</Badge>
              </>
            }
            details={[
              <>
                Created <Time at={user.created_at} />
              </>,
            ]}
            actions={<UserActions user={user} />}
          />
        )}
      </PagedList>
    </PageFrame>
  );
}
