import { route } from '@/lib/server/http/route';
import { pageOf, numberedPageQuery } from '@/lib/platform/schemas/paging';
import { listRefusals, refusalSchema } from '@/lib/oversight/usage/explain-refusal';

export const GET = route({
  summary: 'List refused requests, newest first',
  access: ['manage', 'admin'],
  query: numberedPageQuery,
  response: pageOf(refusalSchema),
  handle: ({ principal, query }) => listRefusals(principal, query),
});
