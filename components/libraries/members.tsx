'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { DataTable } from '@/components/table/data-table';
import type { Column } from '@/components/table/grid';
import { FormDialog } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/form';
import { capitalised, count } from '@/components/ui/format';
import { Badge, Empty } from '@/components/ui/status';
import { RowTitle, Section } from '@/components/ui/structure';
import type { Grantee } from '@/components/people/directory-choice';
import type { LibraryRole } from '@/lib/access/rights/resolve-libraries';
import type { GroupGrant } from '@/lib/knowledge/libraries/group-grants';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Member } from '@/lib/knowledge/libraries/members';
import { AddMember, grantableRoles, granteePath } from './add-member';
import { libraryPath } from './library-list';

interface GrantActionsProps extends Grantee {
  library: Library;
  role: LibraryRole;
  /** The groups that give a person the library too. */
  groups?: string[];
}

function GrantActions({ library, role, groups = [], ...grantee }: GrantActionsProps): ReactNode {
  const router = useRouter();
  const { kind, name } = grantee;
  const leaving = useViewer().username === name && kind === 'user';
  const roles = grantableRoles(library, kind);
  const path = granteePath(library.uid, grantee);
  const named = <bdi>{library.name}</bdi>;
  const effect =
    groups.length > 0 ? (
      <>
        {named} stays open to {leaving ? 'you' : 'them'} through {groups.join(', ')}.
      </>
    ) : (
      <>
        {leaving
          ? 'You and your'
          : kind === 'group'
            ? 'Those who have it only through this group, and their'
            : 'They and their'}{' '}
        tokens lose {named} from the next request.
      </>
    );
  return (
    <>
      {library.role === 'owner' && (
        <FormDialog
          button="Change role"
          of={name}
          title={`Change the role of ${name}`}
          about="It holds from their next request."
          submit="Save"
          onSubmit={(values) => callApi('PUT', path, values)}
        >
          <SelectField label="Role" name="role" options={roles} defaultValue={role} />
        </FormDialog>
      )}
      {(leaving || roles.some(([each]) => each === role)) && (
        <FormDialog
          button={leaving ? 'Leave' : 'Remove'}
          of={leaving ? library.name : name}
          look="danger"
          leaves={leaving}
          title={leaving ? 'Leave this library?' : `Remove ${name}?`}
          about={effect}
          submit={leaving ? 'Leave library' : kind === 'group' ? 'Remove group' : 'Remove member'}
          onSubmit={() => callApi('DELETE', path).then(() => leaving && router.push('/libraries'))}
        />
      )}
    </>
  );
}

const ROLE_COLUMN: Column<{ role: LibraryRole }> = {
  header: 'Role',
  selfEvident: true,
  cell: ({ role }) => <Badge>{capitalised(role)}</Badge>,
};

export function Members({ library }: { library: Library }): ReactNode {
  return (
    <>
      <Section
        title="Members"
        about={
          library.shared && 'This library is shared, so every other user can also read it and add to it.'
        }
        actions={grantableRoles(library).length > 0 && <AddMember library={library} />}
      >
        <DataTable<Member>
          label="members"
          prefix="members_"
          path={libraryPath(library.uid, '/members')}
          empty={null}
          keyOf={({ username }) => username}
          filters={[
            {
              name: 'role',
              label: 'Kind of member',
              any: 'All members',
              options: [
                ['owner', 'Owners'],
                ['manager', 'Managers'],
                ['reader', 'Readers'],
              ],
            },
          ]}
          columns={[
            {
              header: 'Name',
              sort: 'name',
              cell: ({ username, display_name, accepted, active, groups }) => (
                <RowTitle
                  title={username}
                  badges={
                    <>
                      {!accepted && <Badge tone="warn">Not accepted</Badge>}
                      {!active && <Badge tone="bad">Disabled</Badge>}
                    </>
                  }
                  details={[display_name, groups.length > 0 && `Also through ${groups.join(', ')}`]}
                />
              ),
            },
            { ...ROLE_COLUMN, sort: '-role' },
          ]}
          actions={({ username, role, groups }) =>
            username !== library.workspace_owner && (
              <GrantActions kind="user" name={username} {...{ library, role, groups }} />
            )
          }
        />
      </Section>
      <Section title="Groups" about="Everyone in one of these has its role, unless they have a higher one.">
        <DataTable<GroupGrant>
          label="groups"
          prefix="groups_"
          searchable={false}
          path={libraryPath(library.uid, '/groups')}
          empty={<Empty title="It is not shared with any group" />}
          keyOf={({ name }) => name}
          columns={[
            {
              header: 'Name',
              cell: ({ name, member_count }) => (
                <RowTitle title={name} details={[count(member_count, 'person', 'people')]} />
              ),
            },
            ROLE_COLUMN,
          ]}
          actions={({ name, role }) => <GrantActions kind="group" {...{ library, name, role }} />}
        />
      </Section>
    </>
  );
}
