import { route } from '@/lib/server/http/route';
import { grantInput, grantRole, memberSchema, removeMember } from '@/lib/knowledge/libraries/members';

export const PUT = route({
  summary: 'Grant a role',
  access: 'manage',
  body: grantInput,
  response: memberSchema,
  handle: ({ principal, param, body }) => grantRole(principal, param('uid'), param('username'), body.role),
});

export const DELETE = route({
  summary: 'Remove a member, or leave',
  access: 'manage',
  handle: ({ principal, param }) => removeMember(principal, param('uid'), param('username')),
});
