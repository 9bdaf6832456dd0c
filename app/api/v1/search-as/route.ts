import { route } from '@/lib/server/http/route';
import { highlightedResultSchema, searchAs, searchAsInput } from '@/lib/knowledge/search/search-as';

export const POST = route({
  summary: 'Search as yourself or as one of your credentials, with matches marked',
  access: 'read',
  body: searchAsInput,
  response: highlightedResultSchema,
  handle: ({ principal, body }) => searchAs(principal, body),
});
