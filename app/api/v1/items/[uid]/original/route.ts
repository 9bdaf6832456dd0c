import { authenticate } from '@/lib/access/credentials/authenticate';
import { openOriginal } from '@/lib/knowledge/items/originals';
import { attachmentHeaders } from '@/lib/server/http/attachment';
import { Reply } from '@/lib/server/http/exchange';
import { route } from '@/lib/server/http/route';

export const GET = route({
  summary: 'Download the file that a document was made from',
  access: 'manage',
  tool: 'fetch',
  produces: ['application/octet-stream'],
  statuses: [200],
  async handle({ request, principal, call, param }) {
    const original = await openOriginal(principal, call, param('uid'));
    return new Reply(
      200,
      attachmentHeaders(original),
      original.read(() => authenticate(request, 'rest')),
    );
  },
});
