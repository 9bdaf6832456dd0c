'use client';

import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { DataTable, type Filter } from '@/components/table/data-table';
import type { Column } from '@/components/table/grid';
import type { FirstView } from '@/components/table/use-listing';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { NewPasswordField } from '@/components/ui/new-password-field';
import { Badge } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { User } from '@/lib/accounts/users/user-schemas';
import { userPage } from '@/lib/platform/config/console-paths';
import { InvitePeople } from './invitations';
import { USER_ROLES } from './user-actions';

export function UserBadges({ user }: { user: User }): ReactNode {
  return (
    <>
      {user.role === 'admin' && <Badge tone="info">Admin</Badge>}
      <Badge tone={user.active ? 'good' : 'bad'}>{user.active ? 'Active' : 'Disabled'}</Badge>
    </>
  );
}

export const USER_TABLE: { keyOf(user: User): string; filters: Filter[]; columns: Column<User>[] } = {
  keyOf: ({ id }) => id,
  filters: [
    {
      name: 'status',
      label: 'Status',
      any: 'Any status',
      options: [
        ['active', 'Active'],
        ['disabled', 'Disabled'],
      ],
    },
    {
      name: 'role',
      label: 'Kind of user',
      any: 'Users and admins',
      options: [
        ['user', 'Users'],
        ['admin', 'Admins'],
      ],
    },
  ],
  columns: [
    {
      header: 'Name',
      sort: 'name',
      cell: ({ username, display_name, email }) => (
        <RowTitle
          title={username}
          href={userPage(username)}
          details={[display_name, email !== username && email]}
        />
      ),
    },
    {
      header: 'Status',
      selfEvident: true,
      cell: (user) => (
        <span className="flex flex-wrap gap-1">
          <UserBadges user={user} />
        </span>
      ),
    },
    { header: 'Created', sort: '-created', cell: ({ created_at: at }) => <Time at={at} /> },
  ],
};

export function UserList({ initial }: { initial?: FirstView<User> }): ReactNode {
  const create = (
    <FormDialog
      button="Create user"
      title="Create a user"
      about="They start with no libraries, and can change this password under Settings."
      fields={['username', 'password']}
      submit="Create"
      onSubmit={(values) => callApi('POST', '/api/v1/users', values)}
    >
      <Field label="Username" name="username" autoCapitalize="none" />
      <NewPasswordField label="Password" name="password" />
      <SelectField label="Role" name="role" options={USER_ROLES} />
    </FormDialog>
  );
  return (
    <PageFrame
      title="Users"
      about="Users are disabled, never deleted, so the audit trail keeps their names."
      actions={
        <>
          {create}
          <InvitePeople />
        </>
      }
    >
      <DataTable label="users" path="/api/v1/users" initial={initial} empty={null} {...USER_TABLE} />
    </PageFrame>
  );
}
