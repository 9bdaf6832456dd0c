import { createGroupInput, groupSchema } from '@/lib/accounts/groups/group-schemas';
import { createGroup, listGroups, groupListQuery } from '@/lib/accounts/groups/groups';
import { pageOf } from '@/lib/platform/schemas/paging';
import { route } from '@/lib/server/http/route';

export const POST = route({
  summary: 'Create a group',
  access: 'admin',
  body: createGroupInput,
  response: groupSchema,
  statuses: [201],
  handle: ({ principal, body }) => createGroup(principal, body.name),
});

export const GET = route({
  summary: 'List groups',
  access: 'admin',
  query: groupListQuery,
  response: pageOf(groupSchema),
  handle: ({ principal, query }) => listGroups(principal, query),
});
