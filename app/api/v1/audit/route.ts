import { auditQuery, describedEventSchema, listAudit } from '@/lib/oversight/audit/list-audit';
import { route } from '@/lib/server/http/route';
import { pageOf } from '@/lib/platform/schemas/paging';

export const GET = route({
  summary: 'List the audit trail, newest first',
  access: ['manage', 'admin'],
  query: auditQuery,
  response: pageOf(describedEventSchema),
  handle: ({ principal, query }) => listAudit(principal, query),
});
