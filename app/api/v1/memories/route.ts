import { route } from '@/lib/server/http/route';
import { itemListQuery } from '@/lib/knowledge/items/item-schemas';
import { createMemory, listMemories } from '@/lib/knowledge/memories/memories';
import { createMemoryInput, memorySchema } from '@/lib/knowledge/memories/memory-schemas';
import { pageOf } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: 'List memories, newest first',
  access: 'read',
  query: itemListQuery.omit({ kind: true, collection_uid: true }),
  response: pageOf(memorySchema),
  handle: ({ principal, query }) => listMemories(principal, query),
});

export const POST = route({
  summary: 'Write a memory',
  access: 'write',
  body: createMemoryInput,
  response: memorySchema,
  statuses: [201],
  handle: ({ principal, body }) => createMemory(principal, body),
});
