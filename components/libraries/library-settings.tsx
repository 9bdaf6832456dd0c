'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Field, SelectField } from '@/components/ui/form';
import { changedFields, count } from '@/components/ui/format';
import { Facts, Row, Rows } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { LibraryOption } from '@/lib/knowledge/libraries/library-options';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import { libraryPath } from './library-list';

export function LibrarySettings({
  library,
  mergeTargets,
}: {
  library: Library;
  mergeTargets: LibraryOption[];
}): ReactNode {
  const router = useRouter();
  const isOwner = library.role === 'owner';
  const isWorkspace = library.workspace_id !== null;
  const mayShare = useViewer().scopes.includes('admin') && !isWorkspace;
  const patch = (body: object): Promise<unknown> => callApi('PATCH', libraryPath(library.uid), body);
  const named = <bdi>{library.name}</bdi>;
  const items = count(library.item_count, 'item');

  const rename = (
    <FormDialog
      button="Rename"
      title="Rename the library"
      about="Tokens and teams keep their access."
      fields={['name', 'description']}
      submit="Save"
      onSubmit={(values) => patch(changedFields<object>(library, values))}
    >
      <Field label="Name" name="name" defaultValue={library.name} />
      <Field label="Description" name="description" defaultValue={library.description} />
    </FormDialog>
  );
  const share = library.shared ? (
    <FormDialog
      button="Stop sharing"
      title={<>Stop sharing {named}?</>}
      about="Everyone who is not a member, and their tokens, lose it from the next request."
      submit="Make private"
      onSubmit={() => patch({ shared: false })}
    />
  ) : (
    <FormDialog
      button="Share"
      title={<>Share {named} with everyone?</>}
      about={`Every user will be able to read its ${items}, add to it and put it in a token.`}
      submit="Share library"
      onSubmit={() => patch({ shared: true })}
    />
  );
  const merge = (
    <FormDialog
      leaves
      button="Merge"
      look="danger"
      title={<>Merge {named} into another library?</>}
      about={`Its ${items} move, and become readable by everyone who can read the other library. This one is deleted, and its members and tokens are not carried over.`}
      fields={['into']}
      typeToConfirm={library.name}
      submit="Merge library"
      onSubmit={({ into }) =>
        callApi('POST', libraryPath(library.uid, '/merge'), { into }).then(() =>
          router.push(`/libraries/${into}`),
        )
      }
    >
      <SelectField
        label="Merge into"
        name="into"
        options={mergeTargets.map(({ uid, name }) => [uid, name])}
      />
    </FormDialog>
  );
  const remove = (
    <FormDialog
      leaves
      button="Delete"
      look="danger"
      title={<>Delete {named}?</>}
      about={`Its ${items} are deleted for good, and every token and team loses it from the next request.`}
      typeToConfirm={library.name}
      submit="Delete library"
      onSubmit={() => callApi('DELETE', libraryPath(library.uid)).then(() => router.push('/libraries'))}
    />
  );

  return (
    <>
      <Facts
        facts={{
          Uid: <code>{library.uid}</code>,
          Type: <bdi>{library.library_type}</bdi>,
          Created: <Time at={library.created_at} />,
          ...(isWorkspace && { 'Workspace id': <code>{library.workspace_id}</code> }),
        }}
      />
      {(isOwner || mayShare) && (
        <Rows label="Settings">
          {isOwner && <Row title="Name and description" details={[library.name]} actions={rename} />}
          {isOwner && (
            <Row
              title="Readers' tokens"
              details={[
                library.readers_may_connect
                  ? 'Readers may put it in their own tokens, read-only.'
                  : 'Readers may read it here, but not put it in their tokens.',
              ]}
              actions={
                <ActionButton work={() => patch({ readers_may_connect: !library.readers_may_connect })}>
                  {library.readers_may_connect ? 'Stop readers connecting' : 'Let readers connect'}
                </ActionButton>
              }
            />
          )}
          {mayShare && (
            <Row
              title="Sharing"
              details={[
                library.shared ? 'Every user can read it and add to it.' : 'Only its members can use it.',
              ]}
              actions={share}
            />
          )}
          {isOwner && !isWorkspace && (
            <Row
              title="Merging"
              details={[
                mergeTargets.length > 0
                  ? 'Move everything into another library that you own.'
                  : 'You own no other library to merge it into.',
              ]}
              actions={mergeTargets.length > 0 && merge}
            />
          )}
          {isOwner && (
            <Row title="Deleting" details={['Remove the library and all that it holds.']} actions={remove} />
          )}
        </Rows>
      )}
    </>
  );
}
