'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { requireFilled } from '@/components/sign-in/sign-in';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { capitalised } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Badge } from '@/components/ui/status';
import { Row, Section } from '@/components/ui/structure';
import type { LibraryRole } from '@/lib/access/rights/resolve-libraries';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Member } from '@/lib/knowledge/libraries/members';
import { libraryPath } from './library-list';

const ROLES: [LibraryRole, string][] = [
  ['reader', 'Reader: reads'],
  ['manager', 'Manager: also writes, and adds readers'],
  ['owner', 'Owner: also renames, merges and deletes'],
];

export function Members({ library }: { library: Library }): ReactNode {
  const router = useRouter();
  const { username: me } = useViewer();
  const isOwner = library.role === 'owner';
  const roles = isOwner ? ROLES : library.role === 'manager' ? ROLES.slice(0, 1) : [];
  const memberPath = (username: string): string =>
    libraryPath(library.uid, `/members/${encodeURIComponent(username)}`);

  async function grant({ username = '', role }: Record<string, string>): Promise<void> {
    requireFilled({ username: username.replace(/^[\s.]+$/, '') });
    await callApi('PUT', memberPath(username), { role });
  }

  function actionsFor({ username, role }: Member): ReactNode {
    if (username === library.workspace_owner) return undefined;
    const leaving = username === me;
    const remove = (): Promise<unknown> =>
      callApi('DELETE', memberPath(username)).then(() => leaving && router.push('/libraries'));
    return (
      <>
        {isOwner && (
          <FormDialog
            button="Change role"
            of={username}
            title={`Change the role of ${username}`}
            about="It holds from their next request."
            submit="Save"
            onSubmit={(values) => grant({ ...values, username })}
          >
            <SelectField label="Role" name="role" options={roles} defaultValue={role} />
          </FormDialog>
        )}
        {(leaving || roles.some(([each]) => each === role)) && (
          <FormDialog
            button={leaving ? 'Leave' : 'Remove'}
            of={leaving ? library.name : username}
            look="danger"
            leaves={leaving}
            title={leaving ? 'Leave this library?' : `Remove ${username}?`}
            about={
              <>
                {leaving ? 'You and your' : 'They and their'} tokens lose <bdi>{library.name}</bdi> from the
                next request.
              </>
            }
            submit={leaving ? 'Leave library' : 'Remove member'}
            onSubmit={remove}
          />
        )}
      </>
    );
  }

  const add = roles.length > 0 && (
    <FormDialog
      button="Add member"
      title="Add a member"
      about="They can read the library at once."
      fields={['username']}
      submit="Add"
      onSubmit={grant}
    >
      <Field label="Username" name="username" />
      <SelectField label="Role" name="role" options={roles} />
    </FormDialog>
  );
  return (
    <Section
      title="Members"
      about={library.shared && 'This library is shared, so every other user can also read it and add to it.'}
      actions={add}
    >
      <PagedList<Member> label="members" path={libraryPath(library.uid, '/members')} empty={null}>
        {(member) => (
          <Row
            key={member.username}
            title={member.username}
            badges={
              <>
                <Badge>{capitalised(member.role)}</Badge>
                {!member.accepted && <Badge tone="warn">Not accepted</Badge>}
                {!member.active && <Badge tone="bad">Disabled</Badge>}
              </>
            }
            actions={actionsFor(member)}
          />
        )}
      </PagedList>
    </Section>
  );
}
