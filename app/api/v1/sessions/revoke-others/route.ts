import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { revokeOtherSessions } from '@/lib/accounts/sessions/revoke-sessions';

export const POST = route({
  summary: "End all the caller's sessions but this one",
  access: 'manage',
  response: z.object({ revoked: z.int() }),
  handle: ({ principal }) => revokeOtherSessions(principal),
});
