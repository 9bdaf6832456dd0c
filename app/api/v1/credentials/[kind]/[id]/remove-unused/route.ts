import { route } from '@/lib/server/http/route';
import { removeUnused } from '@/lib/oversight/usage/remove-unused';

export const POST = route({
  summary: 'Take away the libraries and tools that a credential has not used in 30 days',
  access: ['manage', 'admin'],
  handle: ({ principal, param }) => removeUnused(principal, param('kind'), param('id')),
});
