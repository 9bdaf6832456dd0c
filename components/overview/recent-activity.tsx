'use client';

import type { ReactNode } from 'react';
import { CallsChart } from '@/components/activity/calls-chart';
import { useResource } from '@/components/api/use-resource';
import { RefusalList } from '@/components/audit/refusals';
import { Section } from '@/components/ui/structure';
import type { Page } from '@/lib/platform/schemas/paging';
import type { Calls } from '@/lib/oversight/usage/credential-use';
import type { RefusalRecord } from '@/lib/oversight/usage/explain-refusal';

const REFRESH_MS = 10_000;

export function RecentActivity({
  calls,
  refusals,
}: {
  calls: Calls;
  refusals: Page<RefusalRecord>;
}): ReactNode {
  return (
    <>
      <Section title="Use" about="By your tokens, teams and connections.">
        <CallsChart {...useResource('/api/v1/use', calls, REFRESH_MS)} />
      </Section>
      <Section title="Refusals">
        <RefusalList initial={refusals} limit={5} />
      </Section>
    </>
  );
}
