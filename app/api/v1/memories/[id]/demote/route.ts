import { route } from '@/lib/server/http/route';
import { boostMemory } from '@/lib/knowledge/memories/memories';
import { memorySchema } from '@/lib/knowledge/memories/memory-schemas';

export const POST = route({
  summary: 'Move a memory down in ranking',
  access: 'write',
  response: memorySchema,
  handle: ({ principal, param }) => boostMemory(principal, param('id'), -1),
});
