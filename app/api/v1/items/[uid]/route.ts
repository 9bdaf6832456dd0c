import { deleteItem } from '@/lib/knowledge/items/delete-item';
import { itemSchema } from '@/lib/knowledge/items/item-schemas';
import { getItem } from '@/lib/knowledge/items/list-items';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Read an item',
  access: 'read',
  tool: 'list_items',
  response: itemSchema,
  handle: ({ principal, call, param }) => getItem(principal, call, param('uid')),
});

export const DELETE = route({
  summary: 'Delete an item',
  access: 'write',
  tool: 'forget',
  handle: ({ principal, call, param }) => deleteItem(principal, call, param('uid')),
});
