import { search } from '@/lib/knowledge/search/search';
import { searchInput, searchResultSchema } from '@/lib/knowledge/search/search-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Search the resolved libraries',
  access: 'read',
  tool: 'search',
  body: searchInput,
  response: searchResultSchema,
  handle: ({ principal, call, body }) => search(principal, call, body),
});
