import { unlinkIdentity } from '@/lib/accounts/sso/unlink-identity';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "Unlink a user's single sign-on identity",
  access: 'admin',
  handle: ({ principal, param }) => unlinkIdentity(principal, param('username')),
});
