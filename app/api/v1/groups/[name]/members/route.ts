import { listGroupMembers } from '@/lib/accounts/groups/group-members';
import { userSchema } from '@/lib/accounts/users/user-schemas';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';
import { userListQuery } from '@/lib/accounts/users/manage-users';

export const GET = route({
  summary: "List a group's members",
  access: 'admin',
  query: userListQuery,
  response: pageOf(userSchema),
  handle: ({ principal, param, query }) => listGroupMembers(principal, param('name'), query),
});
