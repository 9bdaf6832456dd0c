'use client';

import { useQuery } from '@tanstack/react-query';
import { useId, type ReactNode } from 'react';
import { ApiError, callApi } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { BulkDialog, type Selection } from '@/components/table/selection';
import { FormDialog } from '@/components/ui/dialog';
import { Field } from '@/components/ui/form';
import { count } from '@/components/ui/format';
import type { Collection, Item } from '@/lib/knowledge/items/item-schemas';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Page } from '@/lib/platform/schemas/paging';

export const itemApi = (uid: string, rest = ''): string => `/api/v1/items/${uid}${rest}`;

export function useMayChange(library: Library): (author: string) => boolean {
  const { username, scopes } = useViewer();
  return (author) =>
    scopes.includes('write') &&
    library.writable &&
    (library.role === 'owner' || library.role === 'manager' || author === username);
}

export function useCollections(libraryUid: string): Collection[] {
  const path = `/api/v1/collections?limit=1000&library_uid=${libraryUid}`;
  return (
    useQuery({ queryKey: [path], queryFn: () => callApi<Page<Collection>>('GET', path) }).data?.data ?? []
  );
}

export function DeleteItem({
  item,
  leaves,
  onDeleted,
}: {
  item: Item;
  leaves?: boolean;
  onDeleted(): void;
}): ReactNode {
  return (
    <FormDialog
      button="Delete"
      of={item.title}
      look="danger"
      leaves={leaves}
      title={
        <>
          Delete <bdi>{item.title}</bdi>?
        </>
      }
      about="It is deleted for good, and no search finds it from now on."
      submit="Delete item"
      onSubmit={() => callApi('DELETE', itemApi(item.uid)).then(onDeleted)}
    />
  );
}

/** One that has gone already is no failure. */
const deleteIfPresent = ({ uid }: Item): Promise<void> =>
  callApi('DELETE', itemApi(uid)).catch((error: unknown) => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
  });

export function DeleteItems({ selection }: { selection: Selection<Item> }): ReactNode {
  const documents = count(selection.rows.length, 'document');
  return (
    <BulkDialog
      selection={selection}
      describe={({ title, source_ref }) => (
        <>
          <bdi>{title}</bdi> {source_ref !== title && <bdi className="text-muted">({source_ref})</bdi>}
        </>
      )}
      button="Delete selected"
      look="danger"
      title={`Delete ${documents}?`}
      about="What is listed here is deleted for good, and no search finds it from now on."
      submit={`Delete ${documents}`}
      onSubmit={() => selection.each(deleteIfPresent, (amount) => `Deleted ${count(amount, 'document')}.`)}
    />
  );
}

export function RenameItem({ item }: { item: Item }): ReactNode {
  return (
    <FormDialog
      button="Rename"
      title="Rename the document"
      about="Links to it keep working. A new version of its file brings its own title."
      fields={['title']}
      submit="Save"
      onSubmit={({ title }) => callApi('PATCH', itemApi(item.uid), { title })}
    >
      <Field label="Title" name="title" defaultValue={item.title} />
    </FormDialog>
  );
}

export function MoveItem({ item, collections }: { item: Item; collections: Collection[] }): ReactNode {
  const list = useId();
  return (
    <FormDialog
      button="Move"
      title="Move to another collection"
      about="It stays in this library, so the same people and agents can read it."
      fields={['collection']}
      submit="Move document"
      onSubmit={({ collection }) =>
        callApi('PATCH', itemApi(item.uid), { collection: collection?.trim() || null })
      }
    >
      <Field
        label="Collection"
        name="collection"
        list={list}
        defaultValue={collections.find(({ uid }) => uid === item.collection_uid)?.name}
        hint="Type a new name to make a collection, or leave it empty for none."
      />
      <datalist id={list}>
        {collections.map(({ uid, name }) => (
          <option key={uid} value={name} />
        ))}
      </datalist>
    </FormDialog>
  );
}
