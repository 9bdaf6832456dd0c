import { route } from '@/lib/server/http/route';
import { pageOf, pageQuery } from '@/lib/platform/schemas/paging';
import { listRefusals, refusalSchema } from '@/lib/oversight/usage/explain-refusal';

export const GET = route({
  summary: 'List refused requests, newest first',
  access: ['manage', 'admin'],
  query: pageQuery,
  response: pageOf(refusalSchema),
  handle: ({ principal, query }) => listRefusals(principal, query),
});
