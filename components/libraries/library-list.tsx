'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { UserLink } from '@/components/people/owner-column';
import { useViewer } from '@/components/shell/viewer';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { capitalised, count } from '@/components/ui/format';
import { Badge, Empty } from '@/components/ui/status';
import { PageFrame, RowTitle } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { Library, ListedLibrary } from '@/lib/knowledge/libraries/library-schemas';
import type { Workspace } from '@/lib/knowledge/libraries/workspace-schemas';

export const libraryPath = (uid: string, rest = ''): string => `/api/v1/libraries/${uid}${rest}`;

export function LibraryBadges({ library }: { library: Library }): ReactNode {
  return (
    <>
      {library.workspace_id !== null && <Badge tone="info">Workspace</Badge>}
      {library.shared && <Badge tone="good">Shared</Badge>}
      {library.role && <Badge>{capitalised(library.role)}</Badge>}
      {!library.accepted && <Badge tone="warn">Not accepted</Badge>}
    </>
  );
}

export function AcceptLibrary({ library }: { library: Library }): ReactNode {
  return (
    <ActionButton
      aria-label={`Accept ${library.name}`}
      work={() => callApi('POST', libraryPath(library.uid, '/accept'))}
    >
      Accept
    </ActionButton>
  );
}

function CreateLibrary(): ReactNode {
  const router = useRouter();
  async function create({ workspace_id, ...fields }: Record<string, string>): Promise<void> {
    const uid = workspace_id
      ? (await callApi<Workspace>('POST', '/library/api/workspaces/', { workspace_id, ...fields }))
          .library_uid
      : (await callApi<Library>('POST', '/api/v1/libraries', fields)).uid;
    router.push(`/libraries/${uid}`);
  }
  return (
    <FormDialog
      leaves
      button="Create library"
      look="primary"
      title="Create a library"
      about="Only you can read it until you add members."
      fields={['name', 'description', 'workspace_id']}
      submit="Create"
      onSubmit={create}
    >
      <Field label="Name" name="name" />
      <Field
        label="Description (optional)"
        name="description"
        hint="Agents read this to decide where to search."
      />
      <Field
        label="Workspace id (optional)"
        name="workspace_id"
        hint="With an id it is a workspace, which teams can be attached to."
      />
    </FormDialog>
  );
}

const KINDS: [string, string][] = [
  ['owned', 'Owned by me'],
  ['not_accepted', 'Not accepted yet'],
  ['workspace', 'Workspaces'],
  ['shared', 'Shared with everyone'],
];

function Owners({ owners, linked }: Pick<ListedLibrary, 'owners'> & { linked: boolean }): ReactNode {
  return owners?.map(({ username, active }) => (
    <span key={username} className="me-2 inline-block max-w-full">
      {linked ? <UserLink username={username} /> : username} {!active && <Badge tone="bad">Disabled</Badge>}
    </span>
  ));
}

export function LibraryList({ initial }: { initial?: FirstView<ListedLibrary> }): ReactNode {
  const { scopes, signedIn } = useViewer();
  const [manages, admin] = [scopes.includes('manage'), scopes.includes('admin')];
  const create = manages && <CreateLibrary />;
  const empty = (
    <Empty title="No libraries yet" action={create}>
      A library holds documents. You choose which people, tokens and teams can read each one.
    </Empty>
  );
  return (
    <PageFrame
      title="Libraries"
      about={
        admin && signedIn
          ? 'Every library on this server. As an admin you can read them all, and find one by its owner’s name too.'
          : 'Your libraries and workspaces, and those shared with you.'
      }
      actions={create}
    >
      <DataTable<ListedLibrary>
        label="libraries"
        noun="library"
        path="/api/v1/libraries"
        initial={initial}
        empty={empty}
        keyOf={({ uid }) => uid}
        filters={[
          {
            name: 'status',
            label: 'Status',
            any: 'Any status',
            options: admin ? [...KINDS, ['no_owner', 'No active owner']] : KINDS,
          },
        ]}
        columns={[
          {
            header: 'Name',
            sort: 'name',
            cell: (library) => (
              <RowTitle
                title={library.name}
                href={`/libraries/${library.uid}`}
                badges={<LibraryBadges library={library} />}
                details={[library.workspace_id && <code>{library.workspace_id}</code>, library.description]}
              />
            ),
          },
          (manages || admin) && {
            header: 'Owners',
            cell: ({ owners }) => <Owners owners={owners} linked={admin} />,
          },
          {
            header: 'Items',
            sort: '-items',
            selfEvident: true,
            cell: ({ item_count }) => count(item_count, 'item'),
          },
          { header: 'Created', sort: '-created', cell: ({ created_at: at }) => <Time at={at} /> },
        ]}
        actions={(library) => manages && !library.accepted && <AcceptLibrary library={library} />}
      />
    </PageFrame>
  );
}
