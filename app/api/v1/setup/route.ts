import { route } from '@/lib/server/http/route';
import { completeSetup, setupInput } from '@/lib/accounts/users/setup';
import { userSchema } from '@/lib/accounts/users/user-schemas';

export const POST = route({
  summary: 'Create the first admin, with the code from the setup link',
  access: 'public',
  body: setupInput,
  response: userSchema,
  statuses: [201],
  handle: ({ request, body }) => completeSetup(request.id, body),
});
