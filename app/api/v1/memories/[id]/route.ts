import { forgetMemory, getMemory, updateMemory } from '@/lib/knowledge/memories/memories';
import { memorySchema, updateMemoryInput } from '@/lib/knowledge/memories/memory-schemas';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Read a memory',
  access: 'read',
  tool: 'get_chunk',
  response: memorySchema,
  handle: ({ principal, call, param }) => getMemory(principal, call, param('id')),
});

export const PUT = route({
  summary: 'Change a memory',
  access: 'write',
  tool: 'update_memory',
  body: updateMemoryInput,
  response: memorySchema,
  handle: ({ principal, call, param, body }) => updateMemory(principal, call, param('id'), body),
});

export const DELETE = route({
  summary: 'Forget a memory',
  access: 'write',
  tool: 'forget',
  handle: async ({ principal, call, param }) => void (await forgetMemory(principal, call, param('id'))),
});
