import { listReaders, readerSchema, readerListQuery } from '@/lib/oversight/usage/library-readers';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List every user and credential that can read a library',
  access: ['manage', 'admin'],
  query: readerListQuery,
  response: pageOf(readerSchema),
  handle: ({ principal, param, query }) => listReaders(principal, param('uid'), query),
});
