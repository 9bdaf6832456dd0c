'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useResource } from '@/components/api/use-resource';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { capitalised, count } from '@/components/ui/format';
import { Badge, Empty, Faults } from '@/components/ui/status';
import { PageFrame, Row, Rows, RowTitle, Section } from '@/components/ui/structure';
import type { Group, GroupDetail } from '@/lib/accounts/groups/group-schemas';
import type { User } from '@/lib/accounts/users/user-schemas';
import { groupPage } from '@/lib/platform/config/console-paths';
import { forEachName } from './for-each-name';
import { NamesField } from './names-field';
import { groupApi } from './paths';
import { USER_TABLE } from './user-list';

const people = (amount: number): string => count(amount, 'person', 'people');
const libraries = (amount: number): string => count(amount, 'library', 'libraries');

export function GroupList({ initial }: { initial?: FirstView<Group> }): ReactNode {
  const router = useRouter();
  const create = (
    <FormDialog
      leaves
      button="Create group"
      look="primary"
      title="Create a group"
      about="Every user can see its name, and share a library with it."
      fields={['name']}
      submit="Create"
      onSubmit={(values) =>
        callApi<Group>('POST', '/api/v1/groups', values).then(({ name }) => router.push(groupPage(name)))
      }
    >
      <Field label="Name" name="name" />
    </FormDialog>
  );
  const empty = (
    <Empty title="No groups yet" action={create}>
      A library that is shared with a group is open to everyone in it, now and later.
    </Empty>
  );
  return (
    <PageFrame title="Groups" actions={create}>
      <DataTable<Group>
        label="groups"
        path="/api/v1/groups"
        initial={initial}
        empty={empty}
        keyOf={({ id }) => id}
        columns={[
          {
            header: 'Name',
            sort: 'name',
            cell: ({ name }) => <RowTitle title={name} href={groupPage(name)} />,
          },
          {
            header: 'Members',
            sort: '-members',
            selfEvident: true,
            cell: (group) => people(group.member_count),
          },
          {
            header: 'Libraries',
            sort: '-libraries',
            selfEvident: true,
            cell: (group) => libraries(group.library_count),
          },
        ]}
      />
    </PageFrame>
  );
}

export function GroupPage({ initial }: { initial: GroupDetail }): ReactNode {
  const router = useRouter();
  const group = useResource(groupApi(initial.name), initial);
  const [faults, setFaults] = useState<string[]>([]);
  const memberApi = (username: string): string =>
    groupApi(group.name, `/members/${encodeURIComponent(username)}`);
  const named = <bdi>{group.name}</bdi>;
  const lose = `lose the group’s ${libraries(group.library_count)} from the next request, and so do their agents, unless they have one in another way.`;
  const add = (
    <FormDialog
      button="Add people"
      look="primary"
      title={<>Add people to {named}</>}
      about={`They can use the group’s ${libraries(group.library_count)} at once.`}
      fields={['names']}
      submit="Add"
      onSubmit={({ names = '' }) =>
        forEachName(names, ({ username }) => callApi('PUT', memberApi(username))).then((outcome) =>
          setFaults(outcome.faults),
        )
      }
    >
      <NamesField label="Usernames" />
    </FormDialog>
  );
  const remove = (
    <FormDialog
      leaves
      button="Delete"
      look="danger"
      title={<>Delete the group {named}?</>}
      about={`Its ${people(group.member_count)} ${lose}`}
      submit="Delete group"
      onSubmit={() => callApi('DELETE', groupApi(group.name)).then(() => router.push('/admin/groups'))}
    />
  );
  return (
    <PageFrame title={group.name} parent={{ href: '/admin/groups', label: 'Groups' }} actions={remove}>
      <Section title="Members" about={people(group.member_count)} actions={add}>
        <Faults label="Names that failed" faults={faults} />
        <DataTable<User>
          label="members"
          path={groupApi(group.name, '/members')}
          empty={<Empty title="Nobody is in it yet" />}
          {...USER_TABLE}
          actions={({ username }) => (
            <FormDialog
              button="Remove"
              of={username}
              look="danger"
              title={
                <>
                  Take {username} out of {named}?
                </>
              }
              about={`They ${lose}`}
              submit="Remove member"
              onSubmit={() => callApi('DELETE', memberApi(username))}
            />
          )}
        />
      </Section>
      <Section
        title="Libraries"
        about="A library’s owner shares it with the group on the library’s Members tab."
      >
        {group.libraries.length > 0 && (
          <Rows label="Libraries">
            {group.libraries.map(({ uid, name, role }) => (
              <Row
                key={uid}
                title={name}
                href={`/libraries/${uid}`}
                badges={<Badge>{capitalised(role)}</Badge>}
              />
            ))}
          </Rows>
        )}
      </Section>
    </PageFrame>
  );
}
