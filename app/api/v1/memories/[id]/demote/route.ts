import { boostMemory } from '@/lib/knowledge/memories/memories';
import { memorySchema } from '@/lib/knowledge/memories/memory-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Move a memory down in ranking',
  access: 'write',
  tool: 'update_memory',
  response: memorySchema,
  handle: ({ principal, call, param }) => boostMemory(principal, call, param('id'), -1),
});
