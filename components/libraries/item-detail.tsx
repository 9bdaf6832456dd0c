'use client';

import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { Warnings } from '@/components/jobs/warnings';
import { count, fileSize } from '@/components/ui/format';
import { PagedList } from '@/components/ui/paged-list';
import { Badge, Notice } from '@/components/ui/status';
import { Facts, PageFrame, Row, Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import { citation } from '@/lib/knowledge/items/citation';
import type { Item, Passage } from '@/lib/knowledge/items/item-schemas';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Page } from '@/lib/platform/schemas/paging';
import { DeleteItem, useMayChange } from './item-list';
import { agentOf } from './memory-list';

// It waits a frame, since the router scrolls to the top of each new page.
const scrollTo = (row: HTMLElement | null): void => void requestAnimationFrame(() => row?.scrollIntoView());

export function ItemDetail({
  library,
  item,
  passages,
  cursors,
  linked,
}: {
  library: Library;
  item: Item;
  passages: Page<Passage>;
  cursors: string[];
  /** The uid of the chunk that the link names. */
  linked?: string;
}): ReactNode {
  const router = useRouter();
  const href = `/libraries/${library.uid}`;
  return (
    <PageFrame
      title={item.title}
      parent={{ href, label: library.name }}
      actions={
        useMayChange(library)(item.author) && <DeleteItem item={item} onDeleted={() => router.push(href)} />
      }
    >
      {linked && !passages.data.some(({ chunk_uid }) => chunk_uid === linked) && (
        <Notice tone="warn">
          The linked passage is no longer here. This item has probably changed since the link was made.
        </Notice>
      )}
      <Warnings warnings={item.warnings} />
      <Facts
        facts={{
          Source: <bdi>{item.source_ref}</bdi>,
          'Added by': item.author,
          ...(item.attribution && { Agent: <bdi>{agentOf(item.attribution)}</bdi> }),
          'Read as': [item.format ?? item.kind, item.encoding].filter(Boolean).join(', '),
          Updated: <Time at={item.updated_at} />,
          Size: `${fileSize(item.size_bytes)}, ${count(item.chunk_count, 'chunk')}`,
        }}
      />
      <Section title="Text, as agents read it">
        <PagedList
          key={linked}
          label="chunks"
          searchable={false}
          path={`/api/v1/items/${item.uid}/chunks`}
          initial={passages}
          initialCursors={cursors}
          empty={null}
        >
          {(passage) => (
            <Row
              key={passage.chunk_uid}
              title={citation(passage) || `Chunk ${passage.position + 1}`}
              {...(passage.chunk_uid === linked && {
                current: true,
                ref: scrollTo,
                badges: <Badge tone="warn">Linked passage</Badge>,
              })}
            >
              <p dir="auto" className="whitespace-pre-wrap">
                {passage.text}
              </p>
            </Row>
          )}
        </PagedList>
      </Section>
    </PageFrame>
  );
}
