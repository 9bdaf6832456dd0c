import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { RefusalList, RefusalLookup } from '@/components/audit/refusals';
import { Trail } from '@/components/audit/trail';
import { PageFrame } from '@/components/ui/structure';
import { Tabs } from '@/components/ui/tabs';
import { hasScope } from '@/lib/access/rights/principal';
import { listAudit } from '@/lib/oversight/audit/list-audit';

export const metadata: Metadata = { title: 'Audit' };

export default consolePage(
  ['manage', 'admin'],
  async ({ principal, query: { q, request_id: requestId } }) => (
    <PageFrame
      title="Audit"
      about={
        hasScope(principal, 'admin')
          ? "Everyone's changes and refused requests."
          : 'What you changed, what others changed of yours, and your refused requests.'
      }
    >
      <RefusalLookup requestId={requestId} />
      <Tabs
        label="Audit"
        panels={{
          Trail: (
            <Trail
              key={q}
              initial={await listAudit(principal, { q })}
              q={q}
              viewer={{ id: principal.user.id, admin: hasScope(principal, 'admin') }}
            />
          ),
          Refusals: <RefusalList limit={50} />,
        }}
      />
    </PageFrame>
  ),
);
