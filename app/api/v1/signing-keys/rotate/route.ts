import { route } from '@/lib/server/http/route';
import { rotateSigningKey, signingKeySchema } from '@/lib/access/signing-keys/signing-keys';

export const POST = route({
  summary: 'Add a key that signs from now on',
  access: 'admin',
  response: signingKeySchema,
  handle: ({ principal }) => rotateSigningKey(principal),
});
