import { route } from '@/lib/server/http/route';
import { retireSigningKey, signingKeySchema } from '@/lib/access/signing-keys/signing-keys';

export const POST = route({
  summary: 'Retire a key, which ends every JWT that it signed',
  access: 'admin',
  response: signingKeySchema,
  handle: ({ principal, param }) => retireSigningKey(principal, param('kid')),
});
