import { route } from '@/lib/server/http/route';
import { changePassword, changePasswordInput } from '@/lib/accounts/users/change-password';

export const PUT = route({
  summary: "Change the caller's password, and end their other password sessions",
  access: 'manage',
  body: changePasswordInput,
  handle: ({ request, principal, body }) => changePassword(principal, body, request.address),
});
