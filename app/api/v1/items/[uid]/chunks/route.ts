import { listChunks } from '@/lib/knowledge/items/get-chunk';
import { passageSchema } from '@/lib/knowledge/items/item-schemas';
import { pageOf, numberedPageQuery } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: "Read an item's text, in order",
  access: 'read',
  tool: 'get_chunk',
  query: numberedPageQuery,
  response: pageOf(passageSchema),
  handle: ({ principal, call, param, query }) => listChunks(principal, call, param('uid'), query),
});
