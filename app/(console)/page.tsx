import type { Metadata } from 'next';
import { redirect } from 'next/navigation';
import { consolePage } from '@/app/_server/console-page';
import { OverviewPage } from '@/components/overview/overview-page';
import { hasScope } from '@/lib/access/rights/principal';
import { getAttention } from '@/lib/oversight/usage/attention';
import { getCalls } from '@/lib/oversight/usage/credential-use';
import { listRefusals } from '@/lib/oversight/usage/explain-refusal';
import { getOverview } from '@/lib/oversight/usage/overview';

export const metadata: Metadata = { title: 'Overview' };

export default consolePage('any', async ({ principal }) => {
  if (!hasScope(principal, 'manage')) redirect(hasScope(principal, 'read') ? '/search' : '/admin/users');
  const everyone = hasScope(principal, 'admin');
  const [overview, attention, calls, refusals] = await Promise.all([
    getOverview(principal),
    getAttention(principal, everyone),
    getCalls(principal, everyone),
    listRefusals(principal, { page: 1, limit: 5 }),
  ]);
  return <OverviewPage everyone={everyone} initial={{ overview, attention, calls, refusals }} />;
});
