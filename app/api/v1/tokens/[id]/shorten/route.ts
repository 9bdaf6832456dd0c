import { shortenToken } from '@/lib/accounts/tokens/shorten-token';
import { shortenTokenInput, tokenSchema } from '@/lib/accounts/tokens/token-schemas';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "Bring a token's expiry forward",
  access: ['manage', 'admin'],
  body: shortenTokenInput,
  response: tokenSchema,
  handle: ({ principal, param, body }) => shortenToken(principal, param('id'), new Date(body.expires_at)),
});
