import { listReaders, readerSchema } from '@/lib/oversight/usage/library-readers';
import { pageOf, searchablePageQuery } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List every user and credential that can read a library',
  access: ['manage', 'admin'],
  query: searchablePageQuery,
  response: pageOf(readerSchema),
  handle: ({ principal, param, query }) => listReaders(principal, param('uid'), query),
});
