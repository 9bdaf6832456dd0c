'use client';

import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { useResource } from '@/components/api/use-resource';
import { JobOutcome } from '@/components/jobs/job-outcome';
import { Warnings } from '@/components/jobs/warnings';
import { DocumentText } from '@/components/reader/document-text';
import { useViewer } from '@/components/shell/viewer';
import { ListingStatus, Pager } from '@/components/table/listing-parts';
import { useListing, type FirstView } from '@/components/table/use-listing';
import { ActionButton } from '@/components/ui/action-button';
import { buttonClass } from '@/components/ui/button';
import { count, fileSize } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';
import { Facts, PageFrame } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { Item, Passage } from '@/lib/knowledge/items/item-schemas';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import { DeleteItem, itemApi, MoveItem, RenameItem, useCollections, useMayChange } from './item-actions';
import { agentOf } from './memory-list';

export function ItemDetail({
  library,
  initial,
  passages,
  linkedPage,
  linked,
}: {
  library: Library;
  initial: Item;
  passages?: FirstView<Passage>;
  /** The page that has the linked chunk, if the item still has it. */
  linkedPage?: number;
  /** The uid of the chunk that the link names. */
  linked?: string;
}): ReactNode {
  const router = useRouter();
  const item = useResource(itemApi(initial.uid), initial);
  const collections = useCollections(library.uid);
  const mayChange = useMayChange(library)(item.author);
  const manages = useViewer().scopes.includes('manage');
  const [reading, setReading] = useState<Job>();
  const text = useListing({ path: itemApi(item.uid, '/chunks'), initial: passages, firstPage: linkedPage });
  const href = `/libraries/${library.uid}`;
  const isDocument = item.kind === 'document';
  const collection = collections.find(({ uid }) => uid === item.collection_uid)?.name;
  const actions = (
    <>
      {item.has_original && manages && (
        <a href={itemApi(item.uid, '/original')} download className={buttonClass()}>
          Download
        </a>
      )}
      {mayChange && isDocument && <RenameItem item={item} />}
      {mayChange && isDocument && <MoveItem item={item} collections={collections} />}
      {mayChange && manages && item.has_original && (
        <ActionButton work={() => callApi<Job>('POST', itemApi(item.uid, '/read-again')).then(setReading)}>
          Read again
        </ActionButton>
      )}
      {mayChange && <DeleteItem item={item} leaves onDeleted={() => router.push(href)} />}
    </>
  );
  return (
    <PageFrame title={item.title} parent={{ href, label: library.name }} actions={actions}>
      {linked && !linkedPage && (
        <Notice tone="warn">
          The linked passage is no longer here. This item has probably changed since the link was made.
        </Notice>
      )}
      {reading && (
        <JobOutcome key={reading.job_id} initial={reading} done="The original has been read again." />
      )}
      <Warnings warnings={item.warnings} />
      <Facts
        facts={{
          Source: <bdi>{item.source_ref}</bdi>,
          ...(collection && { Collection: <bdi>{collection}</bdi> }),
          'Added by': item.author,
          ...(item.attribution && { Agent: <bdi>{agentOf(item.attribution)}</bdi> }),
          'Read as': [item.format ?? item.kind, item.encoding].filter(Boolean).join(', '),
          Updated: <Time at={item.updated_at} />,
          Size: `${fileSize(item.size_bytes)}, ${count(item.chunk_count, 'chunk')}`,
          ...(isDocument &&
            !item.has_original && {
              Original: 'None was kept. Upload the file again to be able to download it or read it again.',
            }),
        }}
      />
      <ListingStatus listing={text} label="passages" />
      {text.data && text.data.data.length > 0 && (
        <DocumentText key={linked} passages={text.data.data} format={item.format} linked={linked} />
      )}
      <Pager listing={text} pageName="Part" />
    </PageFrame>
  );
}
