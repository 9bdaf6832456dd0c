import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { libraryOwners } from '@/lib/access/audit/library-owners';
import { appendAudit } from '@/lib/access/audit/record-audit';
import { requireTool, requireUnlimitedTools, type Principal } from '@/lib/access/rights/principal';
import { sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { changeItem, removeItem } from './change-item';
import { dropEmptyCollections } from './collections';
import { itemFinder } from './list-items';
import { tallied } from './write-chunks';

const DELETED_SINCE = 'This failed, and its document has been deleted since. Send the file again.';

/** A document's finished jobs hold its title, source_ref and collection, and a failed one its bytes. Their ids stay valid. */
const BLANK_JOBS = `
  WITH blanked AS (
    UPDATE job SET request = $3, content_key = NULL, error = CASE WHEN status = 'failed' THEN $4 END
    WHERE library_uid = $1 AND source_key = $2 AND status IN ('completed', 'failed') RETURNING id)
  DELETE FROM upload_part WHERE job_id = ANY (ARRAY(SELECT id FROM blanked))`;

export function deleteItem(principal: Principal, call: CallNotes, uid: string): Promise<void> {
  requireTool(principal, 'forget');
  return changeItem(principal, 'item', itemFinder(principal, call, uid), async (query, item) => {
    const isDocument = item.kind === 'document';
    if (isDocument) requireUnlimitedTools(principal, 'delete a document');
    requireAttribution(principal, call, isDocument ? 'ingest' : 'memories');
    await tallied(query, item.library_uid, (tally) => removeItem(query, item, tally));
    if (!isDocument) return;

    query.send(BLANK_JOBS, [item.library_uid, item.source_key, sealJson({}), sealText(DELETED_SINCE)]);
    await dropEmptyCollections(query, [item.collection_uid]);
    await appendAudit(query, [
      [
        principal,
        {
          action: 'item_delete',
          outcome: 'deleted',
          targetId: item.uid,
          ownerId: item.author_id,
          readerIds: await libraryOwners(query, item.library_uid),
          details: { library_uid: item.library_uid },
        },
      ],
    ]);
  });
}
