import { route } from '@/lib/server/http/route';
import { rotateToken } from '@/lib/accounts/tokens/rotate-token';
import { newTokenSchema, rotateTokenInput } from '@/lib/accounts/tokens/token-schemas';

export const POST = route({
  summary: "Replace a token's secret",
  access: 'manage',
  body: rotateTokenInput,
  response: newTokenSchema,
  handle: ({ principal, param, body }) => rotateToken(principal, param('id'), body.overlap_seconds ?? 0),
});
