import { z } from 'zod';
import { route } from '@/lib/server/http/route';
import { decideConsent } from '@/lib/accounts/oauth/approve';
import { decisionInput } from '@/lib/accounts/oauth/connection-schemas';

// This is under the consent page's path, because the cookie that ties the request to the browser is.
export const POST = route({
  summary: 'Approve or decline an OAuth client, from the browser that it opened',
  access: 'manage',
  body: decisionInput,
  response: z.object({ redirect_to: z.string() }),
  handle: ({ request, principal, param, body }) =>
    decideConsent(principal, param('uid'), request.headers.get('cookie'), body),
});
