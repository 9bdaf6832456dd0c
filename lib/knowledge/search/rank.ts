import type { Query } from '@/lib/platform/db/library-scope';

export interface RankedChunk {
  chunk_uid: string;
  item_uid: string;
  library_uid: string;
  score: number;
  /** Sealed, like the rest. */
  text: string;
  location: string | null;
  title: string;
  source_ref: string;
}

export interface Ranking {
  libraries: readonly string[];
  libraryType: string | null;
  collectionUid: string | null;
  termHashes: string[];
  requiredTerms: number;
  limit: number;
}

const K1 = 1.2;
const B = 0.75;
/** What one promotion multiplies a memory's score by. */
const BOOST_STEP = 1.5;

// BM25. The chunk count, mean length and document frequencies come from the searched libraries alone, so a score
// tells nothing about any other. Scores are rounded because the order of a floating-point sum may vary.
const statement = (filter: string): string => `
  WITH searched AS MATERIALIZED (
    SELECT array_agg(uid) AS uids, sum(chunk_count)::float8 AS chunks,
      greatest(sum(term_count)::float8 / greatest(sum(chunk_count), 1), 1) AS mean_length
    FROM library WHERE uid = ANY ($1::uuid[]) AND ($2::text IS NULL OR library_type = $2)
  ), scored AS (
    SELECT p.chunk_id, sum(p.rarity * p.frequency * ${K1 + 1}::float8
      / (p.frequency + ${K1 * (1 - B)}::float8 + ${K1 * B}::float8 * p.length / s.mean_length)) AS score
    FROM searched s, unnest($3::bigint[]) q(term), LATERAL (
      SELECT chunk_id, frequency, length, ln((s.chunks + 1) / (count(*) OVER () + 0.5::float8)) AS rarity
      FROM posting WHERE library_uid = ANY (s.uids) AND term = q.term) p
    GROUP BY p.chunk_id HAVING count(*) >= $4
  ), boosted AS MATERIALIZED (
    SELECT jsonb_object_agg(id, ${BOOST_STEP}::float8 ^ boost) AS factors FROM chunk WHERE library_uid = ANY ($1) AND boost <> 0
  ), best AS (
    SELECT chunk_id, round(score * CASE WHEN factors IS NULL THEN 1 ELSE coalesce((factors -> chunk_id::text)::float8, 1) END * 1e6::float8) / 1e6::float8 AS score
    FROM scored, boosted ${filter} ORDER BY 2 DESC, 1 LIMIT $5
  )
  SELECT found.*, best.score FROM best, LATERAL (
    SELECT c.uid AS chunk_uid, c.item_uid, c.library_uid, c.text, c.location, i.title, i.source_ref
    FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.id = best.chunk_id LIMIT 1) found
  ORDER BY best.score DESC, best.chunk_id`;

const EVERYWHERE = statement('');
const IN_COLLECTION = statement(
  'WHERE (SELECT i.collection_uid FROM chunk c JOIN item i ON i.uid = c.item_uid WHERE c.id = scored.chunk_id) = $6',
);

/** One statement, so it sees one version of every item. */
export function rankChunks(
  query: Query,
  { libraries, libraryType, collectionUid, termHashes, requiredTerms, limit }: Ranking,
): Promise<RankedChunk[]> {
  const values = [libraries, libraryType, termHashes, requiredTerms, limit];
  return collectionUid ? query(IN_COLLECTION, [...values, collectionUid]) : query(EVERYWHERE, values);
}
