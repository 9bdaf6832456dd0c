'use client';

import type { ReactNode } from 'react';
import { DataTable } from '@/components/table/data-table';
import type { FirstView } from '@/components/table/use-listing';
import { count, fileSize } from '@/components/ui/format';
import { Badge, Empty } from '@/components/ui/status';
import { RowTitle } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import { itemPath } from '@/lib/knowledge/items/citation';
import type { Item } from '@/lib/knowledge/items/item-schemas';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import { DeleteItem, DeleteItems, useCollections, useMayChange } from './item-actions';

export function ItemList({ library, initial }: { library: Library; initial?: FirstView<Item> }): ReactNode {
  const mayChange = useMayChange(library);
  const collections = useCollections(library.uid);
  const empty = (
    <Empty title="No documents yet">
      {library.writable
        ? 'Upload files, and agents can search them within seconds.'
        : 'Its owners have not added any.'}
    </Empty>
  );
  const title = (item: Item): ReactNode => (
    <RowTitle
      title={item.title}
      href={itemPath(library.uid, item.uid)}
      badges={
        <>
          {item.format && <Badge>{item.format}</Badge>}
          {item.warnings.length > 0 && <Badge tone="warn">{count(item.warnings.length, 'warning')}</Badge>}
        </>
      }
      details={[
        item.source_ref !== item.title && item.source_ref,
        collections.find(({ uid }) => uid === item.collection_uid)?.name,
        count(item.chunk_count, 'chunk'),
      ]}
    />
  );
  const options = collections.map(({ uid, name }): [string, string] => [uid, name]);
  return (
    <DataTable<Item>
      label="documents"
      path={`/api/v1/items?library_uid=${library.uid}&kind=document`}
      initial={initial}
      empty={empty}
      keyOf={({ uid }) => uid}
      filters={[
        { name: 'collection_uid', label: 'Collection', any: 'Any collection', options, growing: true },
      ]}
      columns={[
        { header: 'Title', sort: 'title', cell: title },
        { header: 'Size', sort: '-size', selfEvident: true, cell: ({ size_bytes }) => fileSize(size_bytes) },
        { header: 'Added by', cell: ({ author }) => author },
        { header: 'Updated', sort: '-updated', cell: ({ updated_at: at }) => <Time at={at} /> },
      ]}
      actions={(item, { set }) =>
        mayChange(item.author) && <DeleteItem item={item} onDeleted={() => set([item], false)} />
      }
      bulk={{
        nameOf: ({ source_ref }) => source_ref,
        may: ({ author }) => mayChange(author),
        actions: (selection) => <DeleteItems selection={selection} />,
      }}
    />
  );
}
