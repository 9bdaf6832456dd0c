import { collectionListQuery, collectionSchema } from '@/lib/knowledge/items/item-schemas';
import { listCollections } from '@/lib/knowledge/items/list-collections';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List collections',
  access: 'read',
  tool: 'list_collections',
  query: collectionListQuery,
  response: pageOf(collectionSchema),
  handle: ({ principal, query }) => listCollections(principal, query),
});
