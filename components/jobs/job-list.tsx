'use client';

import { useQuery, useQueryClient } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { ActionButton } from '@/components/ui/action-button';
import { Badge, Failure } from '@/components/ui/status';
import { Row, Rows } from '@/components/ui/structure';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';
import { JobProgress } from './job-progress';
import { Warnings } from './warnings';

const POLL_MS = 1000;
const MAX_SHOWN = 10;
const STATUS = {
  pending: ['Waiting', 'plain'],
  processing: ['Indexing', 'info'],
  completed: ['Indexed', 'good'],
  failed: ['Failed', 'bad'],
} as const;

const isUnfinished = ({ status }: Job): boolean => status === 'pending' || status === 'processing';

export function RetryOrDismiss({ job }: { job: Job }): ReactNode {
  const name = job.source_ref ?? 'the job';
  return (
    <>
      <ActionButton
        aria-label={`Retry ${name}`}
        work={() => callApi('POST', `/library/api/jobs/${job.job_id}/retry/`)}
      >
        Retry
      </ActionButton>
      <ActionButton
        look="quiet"
        aria-label={`Dismiss ${name}`}
        work={() => callApi('DELETE', `/library/api/jobs/${job.job_id}/`)}
      >
        Dismiss
      </ActionButton>
    </>
  );
}

/** A library's recent files that are unfinished or failed, whoever sent them, and those in `sent` whatever became of them. */
export function JobList({ libraryUid, sent }: { libraryUid: string; sent: string[] }): ReactNode {
  const client = useQueryClient();
  const path = `/library/api/jobs/?limit=200&library_uid=${libraryUid}`;
  const { data: jobs = [], error } = useQuery({
    queryKey: [path],
    queryFn: () => callApi<Job[]>('GET', path),
    refetchInterval: ({ state }) => state.data?.some(isUnfinished) && POLL_MS,
  });
  const waitingFor = jobs.filter(isUnfinished).length;
  useEffect(() => {
    if (waitingFor > 0)
      return () => void client.invalidateQueries({ predicate: ({ queryKey }) => queryKey[0] !== path });
  }, [waitingFor, client, path]);

  const latest = jobs.filter(
    (job, index) =>
      job.kind === 'ingest' &&
      job.source_ref !== null &&
      jobs.findIndex((other) => other.source_ref === job.source_ref) === index,
  );
  const shown = [
    ...latest.filter(({ status }) => status !== 'completed'),
    ...latest
      .filter(({ status, job_id }) => status === 'completed' && sent.includes(job_id))
      .sort((a, b) => b.warnings.length - a.warnings.length),
  ];
  if (shown.length === 0) return <Failure error={error} />;
  return (
    <Rows label="Recent uploads">
      {shown.slice(0, MAX_SHOWN).map((job) => (
        <Row
          key={job.job_id}
          title={job.source_ref ?? ''}
          badges={<Badge tone={STATUS[job.status][1]}>{STATUS[job.status][0]}</Badge>}
          details={[job.error]}
          actions={job.status === 'failed' && <RetryOrDismiss job={job} />}
        >
          {job.status === 'processing' && <JobProgress id={job.job_id} />}
          <Warnings warnings={job.warnings} />
        </Row>
      ))}
      {shown.length > MAX_SHOWN && <Row title={`and ${shown.length - MAX_SHOWN} more`} />}
    </Rows>
  );
}
