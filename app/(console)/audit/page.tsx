import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { RefusalList, RefusalLookup } from '@/components/audit/refusals';
import { Trail } from '@/components/audit/trail';
import { PageFrame } from '@/components/ui/structure';
import { PageTabs } from '@/components/ui/tabs';
import { hasScope } from '@/lib/access/rights/principal';
import { auditQuery, listAudit } from '@/lib/oversight/audit/list-audit';

export const metadata: Metadata = { title: 'Audit' };

export default consolePage(['manage', 'admin'], async ({ principal, query }) => (
  <PageFrame
    title="Audit"
    about={
      hasScope(principal, 'admin')
        ? "Everyone's changes and refused requests."
        : 'What you changed, what others changed of yours, and your refused requests.'
    }
  >
    <RefusalLookup />
    <PageTabs
      label="Audit"
      panels={{
        // The request id in the URL is the one being looked up, and no filter of the trail.
        Trail: (
          <Trail
            initial={await firstView(query, auditQuery, (asked) =>
              listAudit(principal, { ...asked, request_id: undefined, sentences: true }),
            )}
          />
        ),
        Refusals: <RefusalList limit={50} />,
      }}
    />
  </PageFrame>
));
