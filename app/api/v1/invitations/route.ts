import { invitationSchema, inviteInput, newLinkSchema } from '@/lib/accounts/invitations/invitation-schemas';
import { invite } from '@/lib/accounts/invitations/issue-link';
import { listInvitations, invitationListQuery } from '@/lib/accounts/invitations/list-invitations';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Invite someone, with a link that lets them choose their password',
  access: 'admin',
  body: inviteInput,
  response: newLinkSchema,
  statuses: [201],
  handle: ({ principal, body }) => invite(principal, body),
});

export const GET = route({
  summary: 'List the invitations and reset links that have not been used',
  access: 'admin',
  query: invitationListQuery,
  response: pageOf(invitationSchema),
  handle: ({ principal, query }) => listInvitations(principal, query),
});
