'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { ProgressBar } from '@/components/jobs/job-progress';
import { MeaningStatus } from '@/components/search/meaning-status';
import { count } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';
import type { Stats } from '@/lib/knowledge/libraries/stats';

const REFRESH_MS = 2000;

function isBusy({ reindexing_chunks, unembedded_chunks, search_by_meaning: { state } }: Stats): boolean {
  return reindexing_chunks > 0 || (state === 'ready' ? unembedded_chunks > 0 : state !== 'off');
}

/** Shows the work that the server is doing on a library's index, and nothing when there is none. */
export function IndexProgress({ libraryUid }: { libraryUid: string }): ReactNode {
  const path = withQuery('/api/v1/stats', { library_uid: libraryUid });
  const { data } = useQuery({
    queryKey: [path],
    queryFn: () => callApi<Stats>('GET', path),
    refetchInterval: ({ state }) => (state.data && isBusy(state.data) ? REFRESH_MS : false),
  });
  if (!data) return null;
  const { chunk_count: total, unembedded_chunks: unembedded, search_by_meaning: status } = data;
  const outdated = Math.min(data.reindexing_chunks, total);
  return (
    <>
      {outdated > 0 && (
        <Notice>
          This library’s index is being rebuilt after an upgrade, with {count(outdated, 'chunk')} to go. You
          can search it meanwhile.
          <ProgressBar label="Rebuilding" processed={total - outdated} total={total} />
        </Notice>
      )}
      {unembedded > 0 && status.state === 'ready' && (
        <Notice>
          This library is being prepared for search by meaning, with {count(unembedded, 'chunk')} to go. All
          of it is found by keyword meanwhile.
          <ProgressBar label="Preparing search by meaning" processed={total - unembedded} total={total} />
        </Notice>
      )}
      <MeaningStatus status={status} />
    </>
  );
}
