'use client';

import { ArrowDownIcon, ArrowUpIcon } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { callApi } from '@/components/api/call-api';
import { JobProgress } from '@/components/jobs/job-progress';
import { DataTable } from '@/components/table/data-table';
import { ActionButton } from '@/components/ui/action-button';
import { FormDialog } from '@/components/ui/dialog';
import { Saved } from '@/components/ui/form';
import { capitalised, count } from '@/components/ui/format';
import { Badge, Empty, Notice } from '@/components/ui/status';
import { RowTitle, Section } from '@/components/ui/structure';
import { Time } from '@/components/ui/time';
import type { Attribution } from '@/lib/access/attribution/attribution';
import type { Job } from '@/lib/knowledge/jobs/job-schemas';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import type { Memory } from '@/lib/knowledge/memories/memory-schemas';
import { useMayChange } from './item-actions';

export function agentOf({ agent_sub, agent_thumbprint, issuer_verified, client_name }: Attribution): string {
  if (issuer_verified && agent_sub) return agent_sub;
  if (agent_thumbprint) return `${client_name ?? 'An agent'}, with key ${agent_thumbprint.slice(0, 8)}`;
  return client_name ? `${client_name} (self-reported)` : 'An unnamed agent';
}

function MemoryActions({ memory }: { memory: Memory }): ReactNode {
  const path = `/api/v1/memories/${memory.id}`;
  return (
    <>
      <ActionButton aria-label="Promote" title="Promote" work={() => callApi('POST', `${path}/promote`)}>
        <ArrowUpIcon />
      </ActionButton>
      <ActionButton aria-label="Demote" title="Demote" work={() => callApi('POST', `${path}/demote`)}>
        <ArrowDownIcon />
      </ActionButton>
      <FormDialog
        button="Forget"
        look="danger"
        title="Forget this memory?"
        about={
          <>
            No search finds it from now on: “<bdi>{memory.content.slice(0, 200)}</bdi>”
          </>
        }
        submit="Forget memory"
        onSubmit={() => callApi('DELETE', path)}
      />
    </>
  );
}

function Consolidate({ libraryUid }: { libraryUid: string }): ReactNode {
  const [job, setJob] = useState<Job>();
  const [succeeded, setSucceeded] = useState<boolean>();
  async function start(): Promise<void> {
    setJob(await callApi<Job>('POST', '/api/v1/consolidate', { library_uid: libraryUid }));
    setSucceeded(undefined);
  }
  if (job && succeeded === undefined)
    return (
      <div className="w-40">
        <JobProgress id={job.job_id} onEnd={setSucceeded} />
      </div>
    );
  return (
    <>
      <Saved when={succeeded === true}>Duplicates are merged.</Saved>
      {succeeded === false && <Notice tone="bad">Merging did not finish. Try again.</Notice>}
      <ActionButton work={start}>Merge duplicates</ActionButton>
    </>
  );
}

function MemoryText({ memory }: { memory: Memory }): ReactNode {
  return (
    <RowTitle
      title={agentOf(memory.attribution)}
      badges={
        <>
          <Badge tone={memory.attribution.agent_thumbprint ? 'good' : 'plain'}>
            {capitalised(memory.attribution.tier)}
          </Badge>
          {memory.boost !== 0 && (
            <Badge tone="info">
              {memory.boost > 0 ? 'Promoted' : 'Demoted'} ×{Math.abs(memory.boost)}
            </Badge>
          )}
        </>
      }
      details={[
        memory.updated_by
          ? `Written for ${memory.author}, last changed for ${memory.updated_by}`
          : `For ${memory.author}`,
        memory.node_type,
        memory.tags.join(', '),
        memory.merged.length > 0 && `${count(memory.merged.length, 'duplicate')} merged`,
      ]}
    >
      <p dir="auto" className="line-clamp-6 whitespace-pre-wrap">
        {memory.content}
      </p>
    </RowTitle>
  );
}

export function MemoryList({ library }: { library: Library }): ReactNode {
  const mayChange = useMayChange(library);
  const empty = (
    <Empty title="No memories yet">
      Agents save short notes here with the remember tool. It needs a token, team or connection that may
      write.
    </Empty>
  );
  return (
    <Section title="Memories" actions={mayChange('') && <Consolidate libraryUid={library.uid} />}>
      <DataTable<Memory>
        label="memories"
        noun="memory"
        prefix="memories_"
        path={`/api/v1/memories?library_uid=${library.uid}`}
        empty={empty}
        keyOf={({ id }) => id}
        columns={[
          { header: 'Memory', cell: (memory) => <MemoryText memory={memory} /> },
          { header: 'Updated', sort: '-updated', cell: ({ updated_at: at }) => <Time at={at} /> },
        ]}
        actions={(memory) => mayChange(memory.author) && <MemoryActions memory={memory} />}
      />
    </Section>
  );
}
