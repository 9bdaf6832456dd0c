'use client';

import { useQueryClient } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { capitalised } from '@/components/ui/format';
import type { Progress } from '@/lib/knowledge/jobs/queue';

export function ProgressBar({
  label,
  processed,
  total,
}: {
  label: string;
  processed: number;
  total: number;
}): ReactNode {
  return (
    <progress
      aria-label={label}
      className="h-2 w-full overflow-hidden rounded-full bg-edge/40 [&::-moz-progress-bar]:bg-accent [&::-webkit-progress-bar]:bg-transparent [&::-webkit-progress-value]:bg-accent"
      value={total > 0 ? processed : undefined}
      max={total || undefined}
    />
  );
}

/** Follows a running job, and reloads the page's data when it ends. */
export function JobProgress({ id, onEnd }: { id: string; onEnd?(succeeded: boolean): void }): ReactNode {
  const client = useQueryClient();
  const [progress, setProgress] = useState<Progress>({ stage: 'starting', processed: 0, total: 0 });
  useEffect(() => {
    const events = new EventSource(`/api/v1/jobs/${id}/events`);
    const end = ({ type }: Event): void => {
      onEnd?.(type === 'done');
      events.close();
      void client.invalidateQueries();
    };
    events.addEventListener('progress', ({ data }) => setProgress(JSON.parse(data as string) as Progress));
    events.addEventListener('done', end);
    events.addEventListener('error', end);
    return () => events.close();
  }, [id, client, onEnd]);
  return (
    <>
      <ProgressBar label={capitalised(progress.stage)} {...progress} />
      {progress.stage === 'recognising' && (
        <p className="text-xs text-muted">
          Reading scanned page {progress.processed + 1} of {progress.total}
        </p>
      )}
    </>
  );
}
