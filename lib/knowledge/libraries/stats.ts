import { z } from 'zod';
import { librariesMatching, requireTool, type Principal } from '@/lib/access/rights/principal';
import { modelKeeper, modelStatusSchema } from '@/lib/index/entry/model';
import { INDEX_VERSION } from '@/lib/index/entry/terms';
import { inLibraries } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';
import { reference } from '@/lib/platform/schemas/fields';

export const statsSchema = z.object({
  library_count: z.int(),
  item_count: z.int().describe('Documents and memories.'),
  memory_count: z.int(),
  chunk_count: z.int(),
  reindexing_chunks: z
    .int()
    .describe(
      'How many an earlier version indexed. They are found meanwhile, and are indexed again in the background.',
    ),
  unembedded_chunks: z
    .int()
    .describe('How many are not yet found by meaning. They are found by keyword meanwhile.'),
  search_by_meaning: modelStatusSchema,
});
export type Stats = z.infer<typeof statsSchema>;

export const statsQuery = z.object({
  library_uid: reference.optional().describe('Count only this library.'),
});

// Until this instance's model works, its vectors are known only by its name. With no model, the last one used counts.
const COUNT = `
  WITH model AS (SELECT id FROM embedding_model WHERE coalesce(id = $2, name = $3, $4) ORDER BY used_at DESC LIMIT 1)
  SELECT count(*)::int AS library_count, coalesce(sum(item_count), 0)::int AS item_count, coalesce(sum(chunk_count), 0)::int AS chunk_count,
    (SELECT count(*)::int FROM item WHERE library_uid = ANY ($1) AND kind = 'memory') AS memory_count,
    (SELECT coalesce(sum(chunk_count), 0)::int FROM segment WHERE library_uid = ANY ($1) AND version < ${INDEX_VERSION}) AS reindexing_chunks,
    least(coalesce(sum(chunk_count), 0), (SELECT coalesce(sum(chunk_count), 0) FROM segment WHERE library_uid = ANY ($1))
      - (SELECT coalesce(sum(chunk_count), 0) FROM sign_block WHERE library_uid = ANY ($1) AND model_id = (SELECT id FROM model)))::int AS unembedded_chunks
  FROM library WHERE uid = ANY ($1)`;

export async function getStats(
  principal: Principal,
  { library_uid }: z.infer<typeof statsQuery>,
): Promise<Stats> {
  requireTool(principal, 'list_libraries');
  const libraries = librariesMatching(principal, library_uid);
  const { model, name, status } = modelKeeper();
  const values = [libraries, model?.id, name, status.state === 'off'];
  return {
    ...onlyRow(await inLibraries(libraries, (query) => query<Stats>(COUNT, values))),
    search_by_meaning: status,
  };
}
