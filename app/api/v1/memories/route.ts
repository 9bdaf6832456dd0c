import { itemListQuery } from '@/lib/knowledge/items/item-schemas';
import { createMemory, listMemories } from '@/lib/knowledge/memories/memories';
import { createMemoryInput, memorySchema } from '@/lib/knowledge/memories/memory-schemas';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'List memories, newest first',
  access: 'read',
  tool: 'get_chunk',
  query: itemListQuery.omit({ kind: true, collection_uid: true }),
  response: pageOf(memorySchema),
  handle: ({ principal, call, query }) => listMemories(principal, call, query),
});

export const POST = route({
  summary: 'Write a memory',
  access: 'write',
  tool: 'remember',
  body: createMemoryInput,
  response: memorySchema,
  statuses: [201],
  handle: ({ principal, call, body }) => createMemory(principal, call, body),
});
