'use client';

import { useState, type ReactNode } from 'react';
import { CallsChart } from '@/components/activity/calls-chart';
import { useResource } from '@/components/api/use-resource';
import { RefusalList } from '@/components/audit/refusals';
import { count } from '@/components/ui/format';
import { Link } from '@/components/ui/link';
import { Notice } from '@/components/ui/status';
import { PageFrame, Section } from '@/components/ui/structure';
import type { Attention } from '@/lib/oversight/usage/attention';
import type { Calls } from '@/lib/oversight/usage/credential-use';
import type { RefusalRecord } from '@/lib/oversight/usage/explain-refusal';
import type { Overview } from '@/lib/oversight/usage/overview';
import type { Page } from '@/lib/platform/schemas/paging';
import { NeedsAttention } from './attention';
import { Checklist } from './checklist';

const WAITING_MS = 1500;
const REFRESH_MS = 10_000;

const isSetUp = (overview: Overview): boolean => overview.item_count > 0 && overview.last_call !== null;

interface OverviewPageProps {
  initial: { overview: Overview; attention: Attention; calls: Calls; refusals: Page<RefusalRecord> };
  /** An admin is shown the whole server. */
  everyone: boolean;
}

export function OverviewPage({ initial, everyone }: OverviewPageProps): ReactNode {
  // Fixed for the visit, so that the last step is seen to complete.
  const [starting] = useState(!isSetUp(initial.overview));
  const overview = useResource('/api/v1/overview', initial.overview, starting ? WAITING_MS : undefined);
  const attention = useResource(`/api/v1/attention?all=${everyone}`, initial.attention);
  const calls = useResource(`/api/v1/use?all=${everyone}`, initial.calls, REFRESH_MS);
  const inUse = overview.last_call !== null || (everyone && calls.calls.length > 0);
  return (
    <PageFrame title="Overview">
      {overview.pending_libraries > 0 && (
        <Notice>
          <p>
            You have {count(overview.pending_libraries, 'new library', 'new libraries')} from other people.{' '}
            <Link href="/libraries">Review your libraries</Link>.
          </p>
        </Notice>
      )}
      {starting && <Checklist overview={overview} />}
      {inUse && (
        <Section
          title={everyone ? 'Use of the whole server' : 'Use'}
          about={`By ${everyone ? 'everyone’s' : 'your'} tokens, teams and connections.`}
        >
          <CallsChart {...calls} />
        </Section>
      )}
      {(inUse || Object.values(initial.attention).some(({ total }) => total > 0)) && (
        <NeedsAttention attention={attention} everyone={everyone} />
      )}
      {inUse && (
        <Section title="Refusals">
          <RefusalList initial={{ ...initial.refusals, asked: {} }} limit={5} />
        </Section>
      )}
    </PageFrame>
  );
}
