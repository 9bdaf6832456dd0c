import { route } from '@/lib/server/http/route';
import { listMembers, memberSchema, memberListQuery } from '@/lib/knowledge/libraries/members';
import { pageOf } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: "List a library's members",
  access: 'manage',
  query: memberListQuery,
  response: pageOf(memberSchema),
  handle: ({ principal, param, query }) => listMembers(principal, param('uid'), query),
});
