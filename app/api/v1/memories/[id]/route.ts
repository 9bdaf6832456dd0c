import { route } from '@/lib/server/http/route';
import { forgetMemory, getMemory, updateMemory } from '@/lib/knowledge/memories/memories';
import { memorySchema, updateMemoryInput } from '@/lib/knowledge/memories/memory-schemas';

export const GET = route({
  summary: 'Read a memory',
  access: 'read',
  response: memorySchema,
  handle: ({ principal, param }) => getMemory(principal, param('id')),
});

export const PUT = route({
  summary: 'Change a memory',
  access: 'write',
  body: updateMemoryInput,
  response: memorySchema,
  handle: ({ principal, param, body }) => updateMemory(principal, param('id'), body),
});

export const DELETE = route({
  summary: 'Forget a memory',
  access: 'write',
  handle: async ({ principal, param }) => void (await forgetMemory(principal, param('id'))),
});
