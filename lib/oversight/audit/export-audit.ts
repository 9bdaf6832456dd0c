import { z } from 'zod';
import type { Principal } from '@/lib/access/rights/principal';
import { MAX_PAGE_SIZE, type Page } from '@/lib/platform/schemas/paging';
import { auditFilter, listAudit, type AuditRecord } from './list-audit';

export const auditExportQuery = auditFilter.extend({ format: z.enum(['csv', 'jsonl']).default('csv') });

const COLUMNS = [
  'seq',
  'at',
  'action',
  'outcome',
  'username',
  'user_id',
  'credential_kind',
  'credential_id',
  'request_id',
  'target_id',
  'name',
  'details',
  'hash',
] as const;

/** RFC 4180. A spreadsheet would run a cell that starts like a formula, so such a cell gets an apostrophe. */
function csvCell(value: unknown): string {
  const text = typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
  return `"${text.replace(/^(?=[\t\r]|\s*[=+\-@＝＋－＠])/, "'").replaceAll('"', '""')}"`;
}

function csvLine(event: AuditRecord): string {
  return `${COLUMNS.map((column) => csvCell(column === 'name' ? event.details.name : event[column])).join(',')}\r\n`;
}

/** The caller is authenticated again for each page, so a revocation breaks a long export off. */
export async function* exportAudit(
  authenticateAgain: () => Promise<Principal>,
  { format, ...filter }: z.infer<typeof auditExportQuery>,
): AsyncGenerator<string> {
  // Without the byte-order mark, Excel reads UTF-8 as a legacy code page.
  if (format === 'csv') yield `\uFEFF${COLUMNS.join(',')}\r\n`;
  let cursor: string | undefined;
  do {
    const page: Page<AuditRecord> = await listAudit(await authenticateAgain(), {
      ...filter,
      cursor,
      limit: MAX_PAGE_SIZE,
    });
    yield page.data
      .map((event) => (format === 'csv' ? csvLine(event) : `${JSON.stringify(event)}\n`))
      .join('');
    cursor = page.next_cursor ?? undefined;
  } while (cursor);
}
