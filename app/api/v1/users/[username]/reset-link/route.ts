import { newLinkSchema } from '@/lib/accounts/invitations/invitation-schemas';
import { createResetLink } from '@/lib/accounts/invitations/issue-link';
import { resetLinkInput } from '@/lib/accounts/users/change-password';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Make a link with which a user sets a new password',
  access: 'admin',
  body: resetLinkInput,
  response: newLinkSchema,
  statuses: [201],
  handle: ({ principal, param, body }) => createResetLink(principal, param('username'), body),
});
