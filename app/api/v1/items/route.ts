import { itemListQuery, itemSchema } from '@/lib/knowledge/items/item-schemas';
import { listItems } from '@/lib/knowledge/items/list-items';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List items, newest first',
  access: 'read',
  tool: 'list_items',
  query: itemListQuery,
  response: pageOf(itemSchema),
  handle: ({ principal, call, query }) => listItems(principal, call, query),
});
