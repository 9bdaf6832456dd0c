import { chainHash, GENESIS_HASH } from '@/lib/access/audit/chain';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';

const BATCH_ROWS = 5000;

export type ChainReport = { head: string; rows: number; fault?: undefined } | { fault: string };

/** A cut tail leaves a valid chain, so only a head noted earlier can reveal it. */
export async function verifyAudit(principal: Principal, earlierHead?: string): Promise<ChainReport> {
  requireScope(principal, 'admin');
  let [head, rows, sawEarlierHead] = [GENESIS_HASH, 0, earlierHead === undefined];
  while (true) {
    const batch = await db().auditEvent.findMany({
      where: rows > 0 ? { seq: { gt: rows } } : {},
      orderBy: { seq: 'asc' },
      take: BATCH_ROWS,
    });
    if (batch.length === 0) break;
    for (const event of batch) {
      rows++;
      if (event.seq !== BigInt(rows))
        return { fault: `Row ${rows} is missing: the next one is ${event.seq}.` };
      if (chainHash(head, event) !== event.hash)
        return { fault: `Row ${rows} was changed or moved: its hash does not follow from the row before.` };
      head = event.hash;
      sawEarlierHead ||= head === earlierHead;
    }
  }
  // The first start writes a row, so the trail is never empty.
  if (rows === 0) return { fault: 'Row 1 is missing: the trail is empty.' };
  return sawEarlierHead
    ? { head, rows }
    : {
        fault: `The earlier head is not in the trail: rows after row ${rows} were cut, or the head is from another database.`,
      };
}
