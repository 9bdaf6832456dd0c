import { route } from '@/lib/server/http/route';
import { search } from '@/lib/knowledge/search/search';
import { searchInput, searchResultSchema } from '@/lib/knowledge/search/search-schemas';

export const POST = route({
  summary: 'Search the resolved libraries',
  access: 'read',
  body: searchInput,
  response: searchResultSchema,
  handle: ({ principal, body }) => search(principal, body),
});
