import { auditExportQuery, exportAudit } from '@/lib/oversight/audit/export-audit';
import { authenticate } from '@/lib/access/credentials/authenticate';
import { Reply } from '@/lib/server/http/exchange';
import { route } from '@/lib/server/http/route';

const TYPES = { csv: 'text/csv', jsonl: 'application/x-ndjson' };

export const GET = route({
  summary: 'Export the audit trail as CSV or JSON Lines',
  access: ['manage', 'admin'],
  query: auditExportQuery,
  produces: Object.values(TYPES),
  statuses: [200],
  async handle({ request, query }) {
    const headers = {
      'content-type': `${TYPES[query.format]}; charset=utf-8`,
      'content-disposition': `attachment; filename="audit.${query.format}"`,
    };
    return new Reply(
      200,
      headers,
      exportAudit(() => authenticate(request, 'rest'), query),
    );
  },
});
