import { highlightedResultSchema, searchAs, searchAsInput } from '@/lib/knowledge/search/search-as';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Search as yourself or as one of your credentials, with matches marked',
  access: 'read',
  tool: 'search',
  body: searchAsInput,
  response: highlightedResultSchema,
  handle: ({ principal, call, body }) => searchAs(principal, call, body),
});
