import { route } from '@/lib/server/http/route';
import { pageOf, numberedPageQuery } from '@/lib/platform/schemas/paging';
import { listSigningKeys, signingKeySchema } from '@/lib/access/signing-keys/signing-keys';

export const GET = route({
  summary: 'List signing keys',
  access: 'admin',
  query: numberedPageQuery,
  response: pageOf(signingKeySchema),
  handle: ({ principal, query }) => listSigningKeys(principal, query),
});
