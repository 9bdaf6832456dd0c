import { route } from '@/lib/server/http/route';
import { explainedRefusalSchema, explainRefusal } from '@/lib/oversight/usage/explain-refusal';

export const GET = route({
  summary: 'Explain why a request was refused or failed, by its request id',
  access: ['manage', 'admin'],
  response: explainedRefusalSchema,
  handle: ({ principal, param }) => explainRefusal(principal, param('id')),
});
