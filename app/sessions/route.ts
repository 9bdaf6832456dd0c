import { route } from '@/lib/server/http/route';
import { pageOf } from '@/lib/platform/schemas/paging';
import { API_SESSION_SECONDS, createSession, signInInput } from '@/lib/accounts/sessions/create-session';
import { newSessionSchema } from '@/lib/accounts/sessions/insert-session';
import { listSessions, sessionSchema, sessionListQuery } from '@/lib/accounts/sessions/list-sessions';

export const GET = route({
  summary: 'List open sessions',
  access: ['manage', 'admin'],
  query: sessionListQuery,
  response: pageOf(sessionSchema),
  handle: ({ principal, query }) => listSessions(principal, query),
});

export const POST = route({
  summary: 'Trade a password, a passkey or a token for a session',
  access: 'public',
  body: signInInput,
  response: newSessionSchema,
  statuses: [201],
  handle: ({ request, body }) =>
    createSession(body, {
      requestId: request.id,
      address: request.address,
      addressKnown: request.addressKnown,
      userAgent: request.headers.get('user-agent'),
      ttlSeconds: API_SESSION_SECONDS,
    }),
});
