'use client';

import type { ReactNode } from 'react';
import { Button, Buttons } from '@/components/ui/button';
import { Loading, Notice } from '@/components/ui/status';
import type { Listing } from './use-listing';

/** Says that a list is loading, or why it could not be. `label` is a plural noun. */
export function ListingStatus({
  listing: { data, error, retry },
  label,
}: {
  listing: Listing<unknown>;
  label: string;
}): ReactNode {
  if (!error) return !data && <Loading />;
  return (
    <Notice tone="bad">
      The {label} could not be loaded. {error.message}
      <Buttons>
        <Button onClick={retry}>Try again</Button>
      </Buttons>
    </Notice>
  );
}

export function Pager({
  listing,
  pageName = 'Page',
}: {
  listing: Listing<unknown>;
  pageName?: string;
}): ReactNode {
  const { data, page, pageSize, change } = listing;
  const pages = data?.total === undefined ? undefined : Math.ceil(data.total / pageSize);
  const hasNext = pages === undefined ? Boolean(data?.next_cursor) : page < pages;
  return (
    (page > 1 || hasNext) && (
      <Buttons>
        <Button disabled={page === 1} onClick={() => change({ page: String(page - 1) })}>
          Previous
        </Button>
        <Button disabled={!hasNext} onClick={() => change({ page: String(page + 1) })}>
          Next
        </Button>
        <span className="text-muted">
          {pageName} {page}
          {pages !== undefined && ` of ${pages.toLocaleString('en')}`}
        </span>
      </Buttons>
    )
  );
}
