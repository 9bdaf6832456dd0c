import { requireAttribution } from '@/lib/access/attribution/attribution';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { hasScope, requireTool, requireUnlimitedTools, type Principal } from '@/lib/access/rights/principal';
import { requirePublishingRights, resolvedRights } from '@/lib/access/rights/publishing';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { sealJson, sealText } from '@/lib/platform/db/sealed-content';
import { notFound } from '@/lib/platform/errors/problem';
import { auditItems } from './audit-items';
import { changeItem, removeItem } from './change-item';
import { dropEmptyCollections } from './collections';
import type { ItemRow } from './item-schemas';
import { itemFinder } from './list-items';
import { endRereads } from './originals';
import { tallied } from './write-chunks';

const DELETED_SINCE = 'This failed, and its document has been deleted since. Send the file again.';

/** A document's finished jobs hold its title, source_ref and collection, and its bytes. Their ids stay valid. */
const BLANK_JOBS = `
  WITH blanked AS (
    UPDATE job SET request = $3, content_key = NULL, error = CASE WHEN status = 'failed' THEN $4 END
    WHERE library_uid = $1 AND source_key = ANY ($2) AND status IN ('completed', 'failed') RETURNING id)
  DELETE FROM upload_part WHERE job_id = ANY (ARRAY(SELECT id FROM blanked))`;

/** The caller has authorised this, and holds the lock of each. */
export async function deleteDocuments(
  query: Query,
  principal: Principal,
  libraryUid: string,
  documents: ItemRow[],
): Promise<void> {
  await tallied(query, libraryUid, async (tally) => {
    for (const document of documents) await removeItem(query, document, tally);
  });
  const keys = documents.map(({ source_key }) => source_key);
  endRereads(query, libraryUid, keys);
  query.send(BLANK_JOBS, [libraryUid, keys, sealJson({}), sealText(DELETED_SINCE)]);
  await dropEmptyCollections(
    query,
    documents.map(({ collection_uid }) => collection_uid),
  );
  await auditItems(query, principal, { action: 'item_delete', outcome: 'deleted' }, libraryUid, documents);
}

/** A document may be deleted with `ingest` or with `write`, and a memory only with `write`. */
export async function deleteItem(principal: Principal, call: CallNotes, uid: string): Promise<void> {
  const publishing = hasScope(principal, 'ingest') ? await requirePublishingRights(principal) : undefined;
  const found = publishing && (await inLibraries(publishing.libraries, itemFinder(publishing, {}, uid)));
  if (publishing && !found && !hasScope(principal, 'write')) throw notFound('item');
  const asPublisher = found?.kind === 'document' ? publishing : undefined;
  if (!asPublisher) requireTool(principal, 'forget');
  const rights = asPublisher ?? resolvedRights(principal);
  const remove = async (query: Query, item: ItemRow): Promise<void> => {
    const isDocument = item.kind === 'document';
    if (isDocument && !asPublisher) requireUnlimitedTools(principal, 'delete a document');
    requireAttribution(principal, call, isDocument ? 'ingest' : 'memories');
    await (isDocument
      ? deleteDocuments(query, principal, item.library_uid, [item])
      : tallied(query, item.library_uid, (tally) => removeItem(query, item, tally)));
  };
  await changeItem(principal, 'item', itemFinder(rights, call, uid), remove, rights);
}
