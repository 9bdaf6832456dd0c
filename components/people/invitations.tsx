'use client';

import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { FormDialog } from '@/components/ui/dialog';
import { Group as FieldGroup, SelectField } from '@/components/ui/form';
import { capitalised } from '@/components/ui/format';
import { Picker } from '@/components/ui/picker';
import { Badge, Empty } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { Group } from '@/lib/accounts/groups/group-schemas';
import type { Invitation, NewLink } from '@/lib/accounts/invitations/invitation-schemas';
import type { Page } from '@/lib/platform/schemas/paging';
import { forEachName } from './for-each-name';
import { useShowLinks } from './link-dialog';
import { NamesField } from './names-field';
import { USER_ROLES } from './user-actions';

const INVITATIONS = '/api/v1/invitations';
const GROUPS = '/api/v1/groups?limit=1000';

function GroupChoice({ picked, onChange }: { picked: string[]; onChange(names: string[]): void }): ReactNode {
  const groups =
    useQuery({ queryKey: [GROUPS], queryFn: () => callApi<Page<Group>>('GET', GROUPS) }).data?.data ?? [];
  const options = groups.map(({ name }) => ({ value: name, label: name }));
  return (
    groups.length > 0 && (
      <FieldGroup legend="Groups to join">
        <Picker label="groups" options={options} picked={picked} onChange={onChange} />
      </FieldGroup>
    )
  );
}

export function InvitePeople(): ReactNode {
  const show = useShowLinks();
  const [groups, setGroups] = useState<string[]>([]);
  const inviteAll = ({ names = '', role }: Record<string, string>): Promise<void> =>
    show(forEachName(names, (name) => callApi<NewLink>('POST', INVITATIONS, { ...name, role, groups })));
  return (
    <FormDialog
      button="Invite people"
      look="primary"
      title="Invite people"
      about="Each gets a link with which to choose their own password. It lasts 7 days."
      fields={['names']}
      submit="Make links"
      onOpen={() => setGroups([])}
      onSubmit={inviteAll}
    >
      <NamesField label="Usernames or email addresses" />
      <SelectField label="Role" name="role" options={USER_ROLES} />
      <GroupChoice picked={groups} onChange={setGroups} />
    </FormDialog>
  );
}

export function InvitationList({ initial }: { initial?: FirstView<Invitation> }): ReactNode {
  const empty = (
    <Empty title="No links are waiting">
      Invite people, and their links are listed here until they are used.
    </Empty>
  );
  return (
    <PageFrame
      title="Invitations"
      about="The invitations and reset links that have not been used. To replace a lost one, make it again."
      actions={<InvitePeople />}
    >
      <DataTable<Invitation>
        label="invitations"
        path={INVITATIONS}
        initial={initial}
        empty={empty}
        keyOf={({ id }) => id}
        filters={[
          {
            name: 'status',
            label: 'Status',
            any: 'Any status',
            options: [
              ['open', 'Open'],
              ['expired', 'Expired'],
            ],
          },
        ]}
        columns={[
          {
            header: 'For',
            sort: 'name',
            cell: (link) => (
              <RowTitle
                title={link.username}
                badges={
                  <>
                    {link.kind === 'reset' && <Badge>Reset link</Badge>}
                    {link.role === 'admin' && <Badge tone="info">Admin</Badge>}
                  </>
                }
                details={[
                  `Made by ${link.invited_by ?? 'the command line'}`,
                  link.groups.length > 0 && `Joins ${link.groups.join(', ')}`,
                ]}
              />
            ),
          },
          {
            header: 'Status',
            selfEvident: true,
            cell: ({ status }) => (
              <Badge tone={status === 'open' ? 'good' : 'warn'}>{capitalised(status)}</Badge>
            ),
          },
          { header: 'Expiry', sort: 'expires', cell: ({ expires_at: at }) => <Time at={at} /> },
        ]}
        actions={({ id, username }) => (
          <FormDialog
            button="Revoke"
            of={username}
            look="danger"
            title={`Revoke the link for ${username}?`}
            about="It stops working at once."
            submit="Revoke link"
            onSubmit={() => callApi('DELETE', `${INVITATIONS}/${id}`)}
          />
        )}
      />
    </PageFrame>
  );
}
