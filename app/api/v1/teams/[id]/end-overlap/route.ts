import { endTeamOverlap } from '@/lib/accounts/revocation/end-overlap';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: "End a team's JWT from before the last rotation, and keep the present one",
  access: ['manage', 'admin'],
  handle: ({ principal, param }) => endTeamOverlap(principal, param('id')),
});
