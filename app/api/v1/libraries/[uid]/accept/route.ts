import { route } from '@/lib/server/http/route';
import { acceptLibrary } from '@/lib/knowledge/libraries/members';

export const POST = route({
  summary: 'Accept a library that someone else granted',
  access: 'manage',
  handle: ({ principal, param }) => acceptLibrary(principal, param('uid')),
});
