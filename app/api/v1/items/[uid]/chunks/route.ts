import { route } from '@/lib/server/http/route';
import { listChunks } from '@/lib/knowledge/items/get-chunk';
import { passageSchema } from '@/lib/knowledge/items/item-schemas';
import { pageOf, pageQuery } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: "Read an item's text, in order",
  access: 'read',
  query: pageQuery,
  response: pageOf(passageSchema),
  handle: ({ principal, param, query }) => listChunks(principal, param('uid'), query),
});
