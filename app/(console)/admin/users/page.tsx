import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { UserList } from '@/components/people/user-list';
import { listUsers, userListQuery } from '@/lib/accounts/users/manage-users';

export const metadata: Metadata = { title: 'Users' };

export default consolePage('admin', async ({ principal, query }) => (
  <UserList initial={await firstView(query, userListQuery, (asked) => listUsers(principal, asked))} />
));
