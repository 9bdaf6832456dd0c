import { operatorPrincipal } from '@/lib/access/rights/operator';
import { transact } from '@/lib/platform/db/transaction';
import { recordAudits, type AnyAuditEntry } from './record-audit';

/** Writes the audit rows for what a migration or a restore has changed. Taking and writing them is one step, so each is written once. */
export function writePendingAudit(): Promise<void> {
  return transact(async (tx) => {
    const rows = await tx.$queryRaw<{ entry: AnyAuditEntry }[]>`
      WITH taken AS (DELETE FROM pending_audit RETURNING *) SELECT entry FROM taken ORDER BY seq`;
    await recordAudits(
      tx,
      operatorPrincipal(),
      rows.map(({ entry }) => entry),
    );
  });
}
