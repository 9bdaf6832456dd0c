import { endTokenOverlap } from '@/lib/accounts/revocation/end-overlap';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "End a token's secret from before the last rotation, and keep the present one",
  access: ['manage', 'admin'],
  handle: ({ principal, param }) => endTokenOverlap(principal, param('id')),
});
