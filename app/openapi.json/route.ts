import { jsonReply } from '@/lib/server/http/exchange';
import { route } from '@/lib/server/http/route';
import { apiDocument } from '@/lib/server/rest/api-document';

export const GET = route({
  summary: 'This description of the API, as OpenAPI 3.1',
  access: 'public',
  produces: ['application/json'],
  handle: async () => jsonReply(200, apiDocument()),
});
