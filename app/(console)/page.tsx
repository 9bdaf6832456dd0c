import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import { consolePage } from '@/app/_server/console-page';
import { OverviewPage } from '@/components/overview/overview-page';
import { RecentActivity } from '@/components/overview/recent-activity';
import { hasScope } from '@/lib/access/rights/principal';
import { getOverview } from '@/lib/oversight/usage/overview';
import { getOwnCalls } from '@/lib/oversight/usage/credential-use';
import { listRefusals } from '@/lib/oversight/usage/explain-refusal';

export const metadata: Metadata = { title: 'Overview' };

export default consolePage('any', async ({ principal }) => {
  if (!hasScope(principal, 'manage')) redirect(hasScope(principal, 'read') ? '/search' : '/admin/users');
  return (
    <OverviewPage initial={await getOverview(principal)}>
      <RecentActivity
        calls={await getOwnCalls(principal)}
        refusals={await listRefusals(principal, { limit: 5 })}
      />
    </OverviewPage>
  );
});
