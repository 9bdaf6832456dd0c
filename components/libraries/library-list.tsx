'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { capitalised, count } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Badge, Empty } from '@/components/ui/status';
import { PageFrame, Row } from '@/components/ui/structure';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Page } from '@/lib/platform/schemas/paging';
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

export function LibraryList({ initial }: { initial: Page<Library> }): ReactNode {
  const manages = useViewer().scopes.includes('manage');
  const create = manages && <CreateLibrary />;
  const empty = (
    <Empty title="No libraries yet" action={create}>
      A library holds documents. You choose which people, tokens and teams can read each one.
    </Empty>
  );
  return (
    <PageFrame
      title="Libraries"
      about="Your libraries and workspaces, and those shared with you."
      actions={create}
    >
      <PagedList label="libraries" path="/api/v1/libraries" initial={initial} empty={empty}>
        {(library) => (
          <Row
            key={library.uid}
            title={library.name}
            href={`/libraries/${library.uid}`}
            badges={<LibraryBadges library={library} />}
            details={[
              count(library.item_count, 'item'),
              library.workspace_id && <code>{library.workspace_id}</code>,
              library.description,
            ]}
            actions={manages && !library.accepted && <AcceptLibrary library={library} />}
          />
        )}
      </PagedList>
    </PageFrame>
  );
}
