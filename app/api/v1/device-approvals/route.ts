import { route } from '@/lib/server/http/route';
import { decideDevice } from '@/lib/accounts/oauth/approve';
import { deviceDecisionInput } from '@/lib/accounts/oauth/connection-schemas';

export const POST = route({
  summary: 'Approve or decline a device by its user code',
  access: 'manage',
  body: deviceDecisionInput,
  handle: ({ request, principal, body }) => decideDevice(principal, body, request.address),
});
