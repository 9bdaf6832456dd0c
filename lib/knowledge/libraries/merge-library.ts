import { libraryOwners } from '@/lib/access/audit/library-owners';
import { recordAudit } from '@/lib/access/audit/record-audit';
import type { Principal } from '@/lib/access/rights/principal';
import { requireRole } from '@/lib/access/rights/require-role';
import { CALL_FOR_EMBEDDING } from '@/lib/index/entry/write';
import { lockWholeLibraries } from '@/lib/knowledge/items/content-locks';
import { CONTENT_TABLES } from '@/lib/knowledge/items/content-tables';
import { admitLibraries } from '@/lib/platform/db/library-scope';
import { databaseTime, db, sqlOf, transact, type Transaction } from '@/lib/platform/db/transaction';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import type { Library } from './library-schemas';
import { getLibrary } from './list-libraries';

/** Collections of the same name become one. Two items with one source_ref are both kept, and re-sending it replaces the target's. */
async function moveContent(tx: Transaction, from: string, into: string): Promise<void> {
  await admitLibraries(tx, [from, into]);
  await tx.$executeRaw`UPDATE item i SET collection_uid = kept.uid FROM collection moved, collection kept
    WHERE i.collection_uid = moved.uid AND moved.library_uid = ${from}::uuid AND kept.library_uid = ${into}::uuid AND kept.name_key = moved.name_key`;
  await tx.$executeRaw`DELETE FROM collection WHERE library_uid = ${from}::uuid
    AND name_key IN (SELECT name_key FROM collection WHERE library_uid = ${into}::uuid)`;
  await tx.$executeRaw`WITH clashing AS (
      UPDATE item moved SET source_key = moved.uid::text FROM item kept
      WHERE moved.library_uid = ${from}::uuid AND kept.library_uid = ${into}::uuid AND kept.source_key = moved.source_key
      RETURNING moved.uid, kept.source_key)
    UPDATE job SET source_key = clashing.uid::text FROM clashing WHERE job.library_uid = ${from}::uuid AND job.source_key = clashing.source_key`;
  for (const { name } of CONTENT_TABLES) {
    await tx.$executeRawUnsafe(
      `UPDATE ${name} SET library_uid = $1::uuid WHERE library_uid = $2::uuid`,
      into,
      from,
    );
  }
}

/** Moves the content and deletes the source. No member or token is carried over. */
export async function mergeLibrary(principal: Principal, uid: string, into: string): Promise<Library> {
  const uids = [uid.toLowerCase(), into];
  for (const each of uids) await requireRole(db(), principal, each, 'owner');
  if (uids[0] === into) throw invalidField('into', 'Pick another library to merge into.');
  await transact(async (tx) => {
    await lockWholeLibraries(tx, uids);
    for (const each of uids.toSorted()) await requireRole(tx, principal, each, 'owner');
    const source = await tx.library.findUniqueOrThrow({ where: { uid } });
    if (source.workspaceId !== null)
      throw new Problem(
        'CONFLICT',
        'A workspace cannot be merged into another library, since Daedalus and teams know it by its id.',
      );
    if (await tx.queuedJob.findFirst({ where: { libraryUid: source.uid } }))
      throw new Problem(
        'CONFLICT',
        'This library still has files being indexed. Merge it when they are done.',
      );
    const readerIds = await libraryOwners(sqlOf(tx), source.uid, into);
    await moveContent(tx, source.uid, into);
    const counts = {
      itemCount: { increment: source.itemCount },
      chunkCount: { increment: source.chunkCount },
      indexDueAt: await databaseTime(tx),
    };
    await tx.library.update({ where: { uid: into }, data: counts });
    await tx.$executeRawUnsafe(CALL_FOR_EMBEDDING, into);
    await tx.library.delete({ where: { uid } });
    await recordAudit(tx, principal, {
      action: 'library_merge',
      outcome: 'merged',
      targetId: source.uid,
      ownerId: null,
      readerIds,
      details: { name: source.name, into },
    });
  });
  return getLibrary(principal, into);
}
