import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { answerMcp, readMcp } from '@/lib/server/mcp/answer-mcp';

export const POST = route({
  summary: 'MCP over Streamable HTTP',
  access: 'mcp',
  consumes: {
    'application/json': z.looseObject({
      jsonrpc: z.literal('2.0'),
      id: z.union([z.string(), z.int()]).optional(),
      method: z.string(),
      params: z.looseObject({}).nullish(),
    }),
  },
  produces: ['application/json'],
  statuses: [200, 202],
  read: readMcp,
  handle: ({ request, principal, call, body }) => answerMcp(request, principal, call, body),
});

// These answer 405, but only to a good credential: a client learns that it must sign in whichever method it tries first.
export { POST as DELETE, POST as GET, POST as PATCH, POST as PUT };
