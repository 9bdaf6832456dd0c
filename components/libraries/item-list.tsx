'use client';

import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { useViewer } from '@/components/shell/viewer';
import { FormDialog } from '@/components/ui/dialog';
import { SelectField } from '@/components/ui/form';
import { count, fileSize } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Badge, Empty } from '@/components/ui/status';
import { Row } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import { itemPath } from '@/lib/knowledge/items/citation';
import type { Collection, Item } from '@/lib/knowledge/items/item-schemas';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Page } from '@/lib/platform/schemas/paging';

export function DeleteItem({ item, onDeleted }: { item: Item; onDeleted?(): void }): ReactNode {
  return (
    <FormDialog
      button="Delete"
      of={item.title}
      look="danger"
      leaves={Boolean(onDeleted)}
      title={
        <>
          Delete <bdi>{item.title}</bdi>?
        </>
      }
      about="It is deleted for good, and no search finds it from now on."
      typeToConfirm={item.title}
      submit="Delete item"
      onSubmit={() => callApi('DELETE', `/api/v1/items/${item.uid}`).then(onDeleted)}
    />
  );
}

export function useMayChange(library: Library): (author: string) => boolean {
  const { username, scopes } = useViewer();
  return (author) =>
    scopes.includes('write') &&
    library.writable &&
    (library.role === 'owner' || library.role === 'manager' || author === username);
}

export function ItemList({ library, initial }: { library: Library; initial: Page<Item> }): ReactNode {
  const mayChange = useMayChange(library);
  const [collection, setCollection] = useState('');
  const collectionsPath = `/api/v1/collections?limit=1000&library_uid=${library.uid}`;
  const collections =
    useQuery({
      queryKey: [collectionsPath],
      queryFn: () => callApi<Page<Collection>>('GET', collectionsPath),
    }).data?.data ?? [];
  const path = withQuery('/api/v1/items', {
    library_uid: library.uid,
    kind: 'document',
    collection_uid: collection,
  });
  const empty = (
    <Empty title="No documents yet">
      {library.writable
        ? 'Upload files, and agents can search them within seconds.'
        : 'Its owners have not added any.'}
    </Empty>
  );
  return (
    <>
      {collections.length > 0 && (
        <div className="max-w-xs">
          <SelectField
            label="Collection"
            name="collection"
            options={[['', 'All'], ...collections.map(({ uid, name }): [string, string] => [uid, name])]}
            value={collection}
            onChange={(event) => setCollection(event.target.value)}
          />
        </div>
      )}
      <PagedList
        key={path}
        label="documents"
        path={path}
        initial={collection ? undefined : initial}
        empty={empty}
      >
        {(item) => (
          <Row
            key={item.uid}
            title={item.title}
            href={itemPath(library.uid, item.uid)}
            badges={
              <>
                {item.format && <Badge>{item.format}</Badge>}
                {item.warnings.length > 0 && (
                  <Badge tone="warn">{count(item.warnings.length, 'warning')}</Badge>
                )}
              </>
            }
            details={[
              collections.find(({ uid }) => uid === item.collection_uid)?.name,
              fileSize(item.size_bytes),
              count(item.chunk_count, 'chunk'),
              item.author,
              <Time key="at" at={item.updated_at} />,
            ]}
            actions={mayChange(item.author) && <DeleteItem item={item} />}
          />
        )}
      </PagedList>
    </>
  );
}
