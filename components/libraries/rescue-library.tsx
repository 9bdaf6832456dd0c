'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { Buttons } from '@/components/ui/button';
import { FormDialog } from '@/components/ui/dialog';
import { Notice } from '@/components/ui/status';
import { DirectoryChoice, requirePicked, type Grantee } from '@/components/people/directory-choice';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import { granteePath } from './add-member';
import { DeleteLibrary } from './library-settings';

export function NameOwner({ library, named }: { library: Library; named?: boolean }): ReactNode {
  const router = useRouter();
  const [picked, setPicked] = useState<Grantee>();
  async function nameOwner(): Promise<void> {
    await callApi('PUT', granteePath(library.uid, requirePicked(picked, 'username')), { role: 'owner' });
    router.refresh();
  }
  return (
    <FormDialog
      button="Name an owner"
      of={named ? `of ${library.name}` : undefined}
      title={
        <>
          Name a new owner of <bdi>{library.name}</bdi>
        </>
      }
      about={`They can then share, rename and delete the library.${library.workspace_owner ? ` Its workspace id stays with ${library.workspace_owner}, so the new owner's teams cannot attach it until you use Transfer.` : ''}`}
      fields={['username']}
      submit="Make owner"
      onSubmit={nameOwner}
    >
      <DirectoryChoice legend="New owner" field="username" picked={picked} onChange={setPicked} />
    </FormDialog>
  );
}

/** For a signed-in admin, on a library whose owners are all disabled. */
export function RescueLibrary({ library }: { library: Library }): ReactNode {
  return (
    <Notice tone="warn">
      This library has no active owner.
      {library.workspace_owner &&
        ` To move it together with its teams, use Transfer on the page of ${library.workspace_owner}.`}
      <Buttons>
        <NameOwner library={library} />
        <DeleteLibrary library={library} />
      </Buttons>
    </Notice>
  );
}
