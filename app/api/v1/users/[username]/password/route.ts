import { route } from '@/lib/server/http/route';
import { resetPassword, resetPasswordInput } from '@/lib/accounts/users/change-password';

export const PUT = route({
  summary: "Reset a user's password, and end their password sessions",
  access: 'admin',
  body: resetPasswordInput,
  handle: ({ principal, param, body }) => resetPassword(principal, param('username'), body),
});
