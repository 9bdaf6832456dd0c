'use client';

import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { callApi, withQuery } from '@/components/api/call-api';
import { ProgressBar } from '@/components/jobs/job-progress';
import { count } from '@/components/ui/format';
import { Notice } from '@/components/ui/status';
import type { Stats } from '@/lib/knowledge/libraries/stats';

const REFRESH_MS = 2000;

/** Shows the work that the server is doing on a library's index, and nothing when there is none. */
export function IndexProgress({ libraryUid }: { libraryUid: string }): ReactNode {
  const path = withQuery('/api/v1/stats', { library_uid: libraryUid });
  const { data } = useQuery({
    queryKey: [path],
    queryFn: () => callApi<Stats>('GET', path),
    refetchInterval: ({ state }) => (state.data?.reindexing_chunks ? REFRESH_MS : false),
  });
  if (!data?.reindexing_chunks) return null;
  const total = data.chunk_count;
  const left = Math.min(data.reindexing_chunks, total);
  return (
    <Notice>
      This library’s index is being rebuilt after an upgrade, with {count(left, 'chunk')} to go. You can
      search it meanwhile.
      <ProgressBar label="Rebuilding" processed={total - left} total={total} />
    </Notice>
  );
}
