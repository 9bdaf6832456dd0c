import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { KIB } from '@/lib/platform/config/limits';
import { inLibraries, type Query } from '@/lib/platform/db/library-scope';
import { openBytes } from '@/lib/platform/db/sealed-content';
import { notFound, Problem, type ProblemCode } from '@/lib/platform/errors/problem';
import { collectYoungGarbage } from '@/lib/platform/runtime/collect-garbage';
import { presentItem, type ItemRow } from './item-schemas';
import { itemFinder } from './list-items';

// A document's original is the upload of the job that stored it, which `item.original_job_id` names.

export function noOriginal({ kind }: Pick<ItemRow, 'kind'>, code: ProblemCode): Problem {
  return new Problem(
    code,
    kind === 'memory'
      ? 'A memory has no original file.'
      : 'This document has no original, since it was added when the server did not keep them. Send the file again.',
  );
}

const SLICE_BYTES = 12 * KIB;

// Read as one value, a part would take many times its size on its way through the driver.
const READ_PART = `
  SELECT length(bytes) AS size, encode(substring(bytes FROM at FOR ${SLICE_BYTES}), 'base64') AS slice
  FROM upload_part, generate_series(1, length(bytes), ${SLICE_BYTES}) at WHERE job_id = $1 AND position = $2 ORDER BY at`;

/** Gives the part still sealed, or undefined if it has been deleted. */
export async function readUploadPart(
  libraries: readonly string[],
  jobId: string,
  position: number,
): Promise<Buffer | undefined> {
  const rows = await inLibraries(libraries, (query) =>
    query<{ size: number; slice: string }>(READ_PART, [jobId, position]),
  );
  const part = rows[0] && Buffer.allocUnsafe(rows[0].size);
  for (const [index, row] of rows.entries()) {
    part?.write(row.slice, index * SLICE_BYTES, 'base64');
    // The driver's result can outlive this call, and would carry the text into the old generation, which is seldom collected.
    row.slice = '';
  }
  return part;
}

export interface Original {
  filename: string;
  sizeBytes: number;
  /** It throws if the document is replaced or deleted meanwhile, or the caller loses the right to it. */
  read(authenticateAgain: () => Promise<Principal>): AsyncGenerator<Buffer>;
}

/** An original can hold more than its text shows, so it is not for agents. Everyone who is signed in has `manage`. */
export async function openOriginal(principal: Principal, call: CallNotes, uid: string): Promise<Original> {
  requireScope(principal, 'manage');
  const row = await inLibraries(principal.libraries, itemFinder(principal, call, uid));
  if (!row)
    throw principal.libraries.length > 0
      ? notFound('item')
      : new Problem(
          'NOT_FOUND',
          'This credential reaches no library. A token downloads originals only if it is for all your libraries.',
        );
  const { original_job_id: jobId, size_bytes: sizeBytes } = row;
  if (!jobId) throw noOriginal(row, 'NOT_FOUND');
  const { filename, source_ref } = presentItem(row);
  return {
    filename: (filename ?? source_ref).split(/[/\\]/).findLast((name) => name.trim()) ?? 'document',
    sizeBytes,
    async *read(authenticateAgain) {
      for (let position = 0, sent = 0; sent < sizeBytes; position++) {
        if (position > 0) collectYoungGarbage();
        const reader = position === 0 ? principal : await authenticateAgain();
        requireScope(reader, 'manage');
        const sealed = await readUploadPart(reader.libraries, jobId, position);
        if (!sealed) throw notFound('item');
        const part = openBytes(sealed);
        sent += part.length;
        yield part;
      }
    },
  };
}

const END_REREADS = `
  WITH ended AS (
    UPDATE job SET status = 'completed', updated_at = now()
    WHERE library_uid = $1 AND source_key = ANY ($2) AND rereads IS NOT NULL AND status IN ('pending', 'processing') RETURNING id)
  DELETE FROM queued_job WHERE job_id = ANY (ARRAY(SELECT id FROM ended))`;

/** For documents that are replaced or deleted, and so leave nothing to read again. */
export function endRereads(query: Query, libraryUid: string, sourceKeys: (string | null)[]): void {
  if (sourceKeys.length > 0) query.send(END_REREADS, [libraryUid, sourceKeys]);
}
