import { route } from '@/lib/server/http/route';
import { pageOf } from '@/lib/platform/schemas/paging';
import { createUser } from '@/lib/accounts/users/create-user';
import { listUsers, userListQuery } from '@/lib/accounts/users/manage-users';
import { createUserInput, userSchema } from '@/lib/accounts/users/user-schemas';

export const POST = route({
  summary: 'Create a user',
  access: 'admin',
  body: createUserInput,
  response: userSchema,
  statuses: [201],
  handle: ({ principal, body }) => createUser(principal, body),
});

export const GET = route({
  summary: 'List users',
  access: 'admin',
  query: userListQuery,
  response: pageOf(userSchema),
  handle: ({ principal, query }) => listUsers(principal, query),
});
