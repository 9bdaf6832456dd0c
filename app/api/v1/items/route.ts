import { route } from '@/lib/server/http/route';
import { itemListQuery, itemSchema } from '@/lib/knowledge/items/item-schemas';
import { listItems } from '@/lib/knowledge/items/list-items';
import { pageOf } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: 'List items, newest first',
  access: 'read',
  query: itemListQuery,
  response: pageOf(itemSchema),
  handle: ({ principal, query }) => listItems(principal, query),
});
