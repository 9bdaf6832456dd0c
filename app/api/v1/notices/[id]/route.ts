import { dismissNotice } from '@/lib/oversight/usage/notices';
import { route } from '@/lib/server/http/route';

export const DELETE = route({
  summary: 'Dismiss a notice under what needs attention',
  access: 'person',
  handle: ({ principal, param }) => dismissNotice(principal, param('id')),
});
