import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { GroupList } from '@/components/people/groups';
import { groupListQuery, listGroups } from '@/lib/accounts/groups/groups';

export const metadata: Metadata = { title: 'Groups' };

export default consolePage('admin', async ({ principal, query }) => (
  <GroupList initial={await firstView(query, groupListQuery, (asked) => listGroups(principal, asked))} />
));
