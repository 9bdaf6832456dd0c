import { expect } from 'vitest';
import { sql } from '@/test/support/postgres';

/** Counts each way in which an item could be half there. */
const BROKEN = `WITH indexed AS (SELECT library_uid, unnest(chunk_ids) AS id FROM segment),
  known AS (SELECT library_uid, id FROM chunk UNION ALL SELECT library_uid, chunk_id FROM deleted_chunk)
SELECT
  (SELECT count(*)::int FROM item i WHERE chunk_count <> (SELECT count(*) FROM chunk WHERE item_uid = i.uid)) AS short_items,
  (SELECT count(*)::int FROM (TABLE known EXCEPT ALL TABLE indexed) missing) AS unindexed_chunks,
  (SELECT count(*)::int FROM (TABLE indexed EXCEPT ALL TABLE known) extra) AS stray_chunks,
  (SELECT count(*)::int FROM segment s
    WHERE page_bytes <> (SELECT coalesce(sum(length(bytes)), 0) FROM segment_page WHERE segment_id = s.id)) AS short_segments,
  (SELECT count(*)::int FROM library l WHERE item_count <> (SELECT count(*) FROM item WHERE library_uid = l.uid)
    OR chunk_count <> (SELECT count(*) FROM chunk WHERE library_uid = l.uid)) AS miscounted_libraries,
  (SELECT count(*)::int FROM job j WHERE (status IN ('pending', 'processing')) <> EXISTS (SELECT FROM queued_job WHERE job_id = j.id)) AS lost_jobs`;

export async function expectWholeContent(superuserUrl) {
  const [counts] = await sql(superuserUrl, BROKEN);
  expect(Object.entries(counts).filter(([, count]) => count > 0)).toEqual([]);
}
