import { route } from '@/lib/server/http/route';
import { describeIdentity, identitySchema } from '@/lib/accounts/sessions/identity';

export const GET = route({
  summary: 'Describe the credential that makes this call',
  access: 'any',
  response: identitySchema,
  handle: async ({ principal }) => describeIdentity(principal),
});
