import { route } from '@/lib/server/http/route';
import { listReaders, readerSchema } from '@/lib/oversight/reach/library-readers';
import { pageOf, searchablePageQuery } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: 'List every user and credential that can read a library',
  access: ['manage', 'admin'],
  query: searchablePageQuery,
  response: pageOf(readerSchema),
  handle: ({ principal, param, query }) => listReaders(principal, param('uid'), query),
});
