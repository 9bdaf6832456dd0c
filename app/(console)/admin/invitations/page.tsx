import type { Metadata } from 'next';
import { consolePage } from '@/app/_server/console-page';
import { firstView } from '@/app/_server/first-view';
import { InvitationList } from '@/components/people/invitations';
import { invitationListQuery, listInvitations } from '@/lib/accounts/invitations/list-invitations';

export const metadata: Metadata = { title: 'Invitations' };

export default consolePage('admin', async ({ principal, query }) => (
  <InvitationList
    initial={await firstView(query, invitationListQuery, (asked) => listInvitations(principal, asked))}
  />
));
