import { route } from '@/lib/server/http/route';
import { callsSchema, getOwnCalls } from '@/lib/oversight/usage/credential-use';

export const GET = route({
  summary: "Count the calls of all the caller's credentials, by day and tool",
  access: 'manage',
  response: callsSchema,
  handle: ({ principal }) => getOwnCalls(principal),
});
