import { route } from '@/lib/server/http/route';
import { deleteItem } from '@/lib/knowledge/items/change-item';
import { itemSchema } from '@/lib/knowledge/items/item-schemas';
import { getItem } from '@/lib/knowledge/items/list-items';

export const GET = route({
  summary: 'Read an item',
  access: 'read',
  response: itemSchema,
  handle: ({ principal, param }) => getItem(principal, param('uid')),
});

export const DELETE = route({
  summary: 'Delete an item',
  access: 'write',
  handle: ({ principal, param }) => deleteItem(principal, param('uid')),
});
