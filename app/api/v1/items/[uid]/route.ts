import { deleteItem } from '@/lib/knowledge/items/delete-item';
import { itemSchema, updateItemInput } from '@/lib/knowledge/items/item-schemas';
import { getItem } from '@/lib/knowledge/items/list-items';
import { updateItem } from '@/lib/knowledge/items/update-item';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Read an item',
  access: 'read',
  tool: 'list_items',
  response: itemSchema,
  handle: ({ principal, call, param }) => getItem(principal, call, param('uid')),
});

export const PATCH = route({
  summary: 'Rename a document, or move it to another collection',
  access: 'write',
  body: updateItemInput,
  response: itemSchema,
  handle: ({ principal, call, param, body }) => updateItem(principal, call, param('uid'), body),
});

export const DELETE = route({
  summary: 'Delete an item',
  access: ['write', 'ingest'],
  tool: 'forget',
  handle: ({ principal, call, param }) => deleteItem(principal, call, param('uid')),
});
